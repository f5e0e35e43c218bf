package uniq_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/uniq-db/uniq"
)

// open returns a database that is checked and closed when the test ends.
func open(t testing.TB, path string, opts ...uniq.Option) *uniq.DB {
	t.Helper()
	db, err := uniq.Open(path, opts...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := db.Check(context.Background()); err != nil && !errors.Is(err, uniq.ErrClosed) {
			t.Errorf("Check: %v", err)
		}
		if err := db.Close(); err != nil {
			t.Errorf("Close: %v", err)
		}
	})
	return db
}

// querier is a DB, a Tx or a Session.
type querier interface {
	Query(context.Context, string, uniq.Params) (*uniq.Rows, error)
	Exec(context.Context, string, uniq.Params) (uniq.Stats, error)
}

func run(t testing.TB, q querier, text string) uniq.Stats {
	t.Helper()
	stats, err := q.Exec(t.Context(), text, nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return stats
}

func collect[T any](t testing.TB, q querier, text string, params uniq.Params) []T {
	t.Helper()
	all, err := uniq.Collect[T](q.Query(t.Context(), text, params))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return all
}

func nodeCount(t testing.TB, q querier) int {
	t.Helper()
	return collect[int](t, q, "MATCH (n) RETURN count(n)", nil)[0]
}

func equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// failure stops the test unless err is a *uniq.Error of that kind.
func failure(t testing.TB, err error, kind uniq.ErrorKind) {
	t.Helper()
	if !errors.As(err, new(*uniq.Error)) || !errors.Is(err, kind) {
		t.Fatalf("got the error %#v, want one of kind %s", err, kind)
	}
}

func failureOf(t testing.TB, err error, kind uniq.ErrorKind) (e *uniq.Error) {
	t.Helper()
	failure(t, err, kind)
	errors.As(err, &e)
	return e
}

func errorOf[T any](_ T, err error) error { return err }
