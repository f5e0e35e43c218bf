package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/uniq-db/uniq"
)

type scannedPerson struct {
	ID, Age      int64
	Name, Gender string
	Joined       uniq.Date
}

// longResults are queries that do little but return rows, each with where Scan puts one.
var longResults = []struct {
	query
	into []any
}{
	{query{Name: "numbers", Query: "MATCH (p:Person) RETURN p.id AS id"}, []any{new(int64)}},
	{query{Name: "dates", Query: "MATCH (p:Person) RETURN p.id AS id, p.joined AS joined"}, []any{new(int64), new(uniq.Date)}},
	{query{Name: "columns", Query: "MATCH (p:Person) RETURN p.id AS id, p.name AS name, p.age AS age"}, []any{new(int64), new(string), new(int64)}},
	{query{Name: "lists", Query: "MATCH (p:Person) RETURN [p.id, p.age] AS pair"}, []any{new([]int64)}},
	{query{Name: "maps", Query: "MATCH (p:Person) RETURN {id: p.id, name: p.name} AS m"}, []any{new(struct {
		ID   int64
		Name string
	})}},
	{query{Name: "nodes", Query: "MATCH (p:Person) RETURN p"}, []any{new(scannedPerson)}},
	{
		query{Name: "triples", Query: "MATCH (a:Person)-[k:KNOWS]->(b:Person) WHERE a.age < 22 RETURN a, k, b"},
		[]any{new(scannedPerson), new(struct{ Year int64 }), new(scannedPerson)},
	},
}

// runReturning times the two ways of reading a long result. The peers' time has neither.
func runReturning(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	db, err := s.openLoaded(ctx, d)
	if err != nil {
		return err
	}
	defer db.Close()
	rivals := s.rivals(d)
	defer rivals.stop()
	printHeader("Result", "Rows", "Kuzu ms", "Ladybug ms", "`Scan` ms", "Speed-up", "`Values` ms", "Speed-up")
	for _, result := range longResults {
		q := result.query
		q.sets = []params{nil}
		runtime.GC()
		scanned, scanErr := s.median(timed(func() error { return scanAll(ctx, db, q.Query, result.into) }))
		own := s.ownOutcome(ctx, db, q)
		kuzu, ladybug, peerErr := rivals.outcomes(ctx, q)
		_, wrong := q.verdict(own, kuzu, ladybug)
		if err := errors.Join(scanErr, peerErr, wrong); err != nil {
			return fmt.Errorf("%s: %w", q.Name, err)
		}
		peer := least(kuzu.Time, ladybug.Time)
		printRow("`"+q.Name+"`", fmt.Sprint(len(own.Rows[0])), kuzu.cell(), ladybug.cell(),
			millis(scanned), atLeast(ratio(peer, scanned), 1, "×"), millis(own.Time), atLeast(ratio(peer, own.Time), 1, "×"))
	}
	return nil
}

func scanAll(ctx context.Context, db *uniq.DB, text string, into []any) error {
	rows, err := db.Query(ctx, text, nil)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			return err
		}
	}
	return rows.Err()
}
