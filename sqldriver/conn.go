package sqldriver

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/uniq-db/uniq"
)

// conn is a connection: the shared database, and perhaps a transaction on it.
type conn struct {
	db *uniq.DB
	tx *uniq.Tx
	// release is set if the connection itself holds the database open.
	release func() error
}

func (c *conn) Close() error {
	var err error
	if c.tx != nil {
		err = c.Rollback()
	}
	if release := c.release; release != nil {
		c.release = nil
		err = errors.Join(err, release())
	}
	return err
}

// CheckNamedValue lets every argument through to package uniq, which converts it.
func (c *conn) CheckNamedValue(*driver.NamedValue) error { return nil }

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (_ driver.Tx, err error) {
	if options.ReadOnly {
		c.tx, err = c.db.BeginRead(ctx)
	} else {
		c.tx, err = c.db.Begin(ctx)
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *conn) Commit() error   { return c.takeTx().Commit() }
func (c *conn) Rollback() error { return c.takeTx().Rollback() }

func (c *conn) takeTx() *uniq.Tx {
	tx := c.tx
	c.tx = nil
	return tx
}

func (c *conn) Prepare(text string) (driver.Stmt, error) {
	prepared, err := c.db.Prepare(text)
	if err != nil {
		return nil, err
	}
	return stmt{c, prepared}, nil
}

type stmt struct {
	conn     *conn
	prepared *uniq.Stmt
}

func (s stmt) Close() error  { return nil }
func (s stmt) NumInput() int { return -1 }

func (s stmt) bound() *uniq.Stmt {
	if s.conn.tx != nil {
		return s.conn.tx.Stmt(s.prepared)
	}
	return s.prepared
}

func (s stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	stats, err := s.bound().Exec(ctx, paramsOf(args))
	if err != nil {
		return nil, err
	}
	entities := stats.NodesCreated + stats.NodesDeleted + stats.EdgesCreated + stats.EdgesDeleted
	return driver.RowsAffected(cmp.Or(entities, stats.PropertiesSet+stats.LabelsAdded+stats.LabelsRemoved)), nil
}

func (s stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	result, err := s.bound().Query(ctx, paramsOf(args))
	if err != nil {
		return nil, err
	}
	return rows{result}, nil
}

func (s stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), numbered(args))
}

func (s stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), numbered(args))
}

func numbered(args []driver.Value) []driver.NamedValue {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return named
}

func paramsOf(args []driver.NamedValue) uniq.Params {
	params := make(uniq.Params, len(args))
	for _, arg := range args {
		params[cmp.Or(arg.Name, strconv.Itoa(arg.Ordinal))] = arg.Value
	}
	return params
}

type rows struct {
	result *uniq.Rows
}

func (r rows) Columns() []string { return r.result.Columns() }
func (r rows) Close() error      { return r.result.Close() }

func (r rows) Next(dest []driver.Value) error {
	if !r.result.Next() {
		return cmp.Or(r.result.Err(), io.EOF)
	}
	for i, x := range r.result.Values() {
		switch v := x.(type) {
		case uniq.Date:
			x = v.In(time.UTC)
		case uniq.LocalDateTime:
			x = v.In(time.UTC)
		case uniq.DateTime:
			x = v.Time()
		case uniq.LocalTime, uniq.Time, uniq.Duration:
			x = fmt.Sprint(v)
		}
		dest[i] = x
	}
	return r.result.Err()
}
