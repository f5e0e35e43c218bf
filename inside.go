package uniq

import (
	"context"

	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

func init() {
	inside.Use = func(ctx context.Context, db any, fn func(context.Context, *storage.Store) error) error {
		return db.(*DB).use(ctx, func(ctx context.Context) error { return fn(ctx, db.(*DB).store) })
	}
	inside.Read = func(ctx context.Context, db any, fn func(context.Context, *storage.Snapshot) error) error {
		return db.(*DB).read(ctx, fn)
	}
	inside.Write = func(ctx context.Context, db any, fn func(context.Context, *storage.Tx) error) error {
		return db.(*DB).write(ctx, fn)
	}
	inside.Limits = func(db any) options.Engine { return db.(*DB).limits }
	inside.Survey = func(db any, text string) (writes bool, results int, err error) {
		defer recoverInto(&err)
		script, err := db.(*DB).compile(nil, text)
		if err != nil {
			return false, 0, err
		}
		for _, stmt := range script {
			writes = writes || stmt.Kind() == plan.Write
			results += min(1, len(stmt.Columns()))
		}
		_, err = scope{session: &Session{}}.checkControl(script)
		return writes, results, err
	}
	inside.Wrap = wrap
	inside.Value = func(x any) (value.Value, error) {
		c := converter{maxNesting: value.DefaultNesting, maxBytes: defaultMaxValueBytes}
		v, err := c.convert(x, 0)
		if err != nil {
			return nil, wrap(err)
		}
		return v, nil
	}
	inside.Format = formatValue
	inside.AppendJSON = appendJSON
}
