package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/uniq-db/uniq/bench/social"
)

// runTypes has a graph of its own, with the types of property that the social one lacks.
func runTypes(ctx context.Context, s *suite) error {
	d := dataset{dir: filepath.Join(s.data, fmt.Sprintf("payments-%g", s.scale)), separator: ","}
	csv := filepath.Join(d.dir, "csv")
	pair := func(name string) string { return name + "=" + filepath.Join(csv, name+".csv") }
	d.nodes, d.edges = []string{pair("Account"), pair("Event")}, []string{pair("PAID")}
	if err := ensure(csv, func(dir string) error { return writePayments(dir, social.Persons(s.scale)) }); err != nil {
		return err
	}
	queries, err := s.queries("types")
	if err != nil {
		return err
	}
	return s.compare(ctx, d, queries, func(_ query, own, _ time.Duration) string { return millis(own) })
}

// writePayments writes accounts, and ten events and ten payments for each, at random seconds of ten years.
func writePayments(dir string, accounts int) error {
	rng, start := rand.New(rand.NewPCG(1, 0)), time.Date(2015, time.January, 1, 0, 0, 0, 0, time.UTC)
	within := func(from time.Time, span time.Duration) time.Time {
		return from.Add(time.Duration(rng.Int64N(int64(span))).Truncate(time.Second))
	}
	const day, decade = 24 * time.Hour, 3652 * 24 * time.Hour
	// Only a list of numbers is written alike for all three engines, even where they are to be strings.
	list := func(choices int) string {
		items := make([]string, 1+rng.IntN(5))
		for i := range items {
			items[i] = strconv.Itoa(rng.IntN(choices))
		}
		return `"[` + strings.Join(items, ",") + `]"`
	}
	write := func(name, header string, rows int, row func(id int) string) error {
		text := []byte(header + "\n")
		for id := range rows {
			text = append(append(text, row(id)...), '\n')
		}
		return os.WriteFile(filepath.Join(dir, name+".csv"), text, 0o644)
	}
	return errors.Join(
		os.MkdirAll(dir, 0o755),
		write("Account", "id:ID(Account),opened:datetime", accounts, func(id int) string {
			return fmt.Sprintf("%d,%s", id, within(start, decade).Format(time.RFC3339))
		}),
		write("Event", "id:ID(Event),kind:long,began:datetime,ended:datetime,done:boolean,marks:long[],tags:string[]", 10*accounts, func(id int) string {
			began := within(start, decade)
			return fmt.Sprintf("%d,%d,%s,%s,%t,%s,%s", id, rng.IntN(20), began.Format(time.RFC3339), within(began, day).Format(time.RFC3339),
				rng.IntN(3) == 0, list(1000), list(200))
		}),
		write("PAID", ":START_ID(Account),:END_ID(Account),made:datetime", 10*accounts, func(int) string {
			// Paying only later accounts keeps the peers from using an edge twice in a pattern.
			from := rng.IntN(accounts - 1)
			return fmt.Sprintf("%d,%d,%s", from, from+1+rng.IntN(accounts-1-from), within(start, decade).Format(time.RFC3339))
		}),
	)
}
