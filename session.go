package uniq

import (
	"context"

	"github.com/uniq-db/uniq/planner/plan"
)

// Session runs statements for a user who types BEGIN, COMMIT and ROLLBACK, and keeps the open
// transaction from one call to the next. It is not safe for concurrent use.
type Session struct {
	db *DB
	tx *Tx
}

// Session returns a new session, which the caller must close.
func (db *DB) Session() *Session { return &Session{db: db} }

// Query is [DB.Query] within the open transaction, if there is one.
func (s *Session) Query(ctx context.Context, text string, params Params) (*Rows, error) {
	return scope{db: s.db, session: s}.query(ctx, text, params)
}

// Exec is [DB.Exec] within the open transaction, if there is one.
func (s *Session) Exec(ctx context.Context, text string, params Params) (Stats, error) {
	return drain(s.Query(ctx, text, params))
}

// InTransaction reports whether a BEGIN awaits its COMMIT or ROLLBACK.
func (s *Session) InTransaction() bool { return s.tx != nil }

// Close rolls back the open transaction, if there is one.
func (s *Session) Close() error {
	tx := s.tx
	if s.tx = nil; tx == nil {
		return nil
	}
	return tx.rollback()
}

// control runs a BEGIN, COMMIT or ROLLBACK that checkControl has passed.
func (s *Session) control(ctx context.Context, kind plan.Kind) (err error) {
	switch kind {
	case plan.Begin:
		s.tx, err = s.db.begin(ctx, context.Background(), !s.db.store.ReadOnly())
	case plan.Commit:
		err = s.tx.commit()
		s.tx = nil
	default:
		err = s.Close()
	}
	return err
}
