// Package inside lets the rest of the module reach behind the API of package uniq, which sets
// the variables here when it is initialized. Each db is a *uniq.DB, and each error a *uniq.Error.
//
// It is part of the engine and not offered as API.
package inside

import (
	"context"

	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// Settings is what a uniq.Option changes. Any func(*Settings) is an option.
type Settings struct {
	Engine  options.Engine
	Storage storage.Options
}

// These keep the database open while fn runs, and turn a panic into an error. The context that
// fn gets also ends when the database is closed.
var (
	// Use calls fn with the store.
	Use func(ctx context.Context, db any, fn func(context.Context, *storage.Store) error) error
	// Read calls fn with the latest snapshot.
	Read func(ctx context.Context, db any, fn func(context.Context, *storage.Snapshot) error) error
	// Write calls fn in a transaction, which it commits if fn returns nil.
	Write func(ctx context.Context, db any, fn func(context.Context, *storage.Tx) error) error
)

var (
	// Limits returns the settings of the engine, with the limits on input filled in.
	Limits func(db any) options.Engine
	// Survey checks a script without running it. It reports whether any statement writes, and how
	// many have columns.
	Survey func(db any, text string) (writes bool, results int, err error)
	// Wrap returns err as a *uniq.Error, and nil for nil.
	Wrap func(err error) error
	// Value converts a Go value as if it were a parameter.
	Value func(x any) (value.Value, error)
	// Format returns a result's value as Cypher writes it. If most is not 0, it bounds the
	// elements shown of each list and map.
	Format func(x any, most int) string
	// AppendJSON appends a result's value as JSON.
	AppendJSON func(dst []byte, x any) []byte
)
