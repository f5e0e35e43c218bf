package main

import (
	"errors"
	"fmt"
	"maps"
	"strconv"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
)

// The TCK defines side effects by what queries can see before and after, not by the engine's counters.

// fact is one thing that a graph holds: a node, a relationship, a label in use, or a property
// with its owner and value.
type fact struct{ class, identity string }

func (w *world) observe() (map[fact]bool, error) {
	facts := map[fact]bool{}
	note := func(class string, id int64, properties map[string]any) {
		facts[fact{class, fmt.Sprint(id)}] = true
		for key, v := range properties {
			facts[fact{"properties", fmt.Sprintf("%s %d %q %s", class, id, key, notation{}.value(v))}] = true
		}
	}
	for _, query := range []string{"MATCH (n) RETURN n", "MATCH ()-[r]->() RETURN r"} {
		result, err := fixture.Query(w.ctx, w.db, query, nil)
		if err != nil {
			return nil, fmt.Errorf("reading the graph: %w", err)
		}
		for _, row := range result.Rows {
			switch entity := row[0].(type) {
			case uniq.Node:
				note("nodes", entity.ID, entity.Properties)
				for _, label := range entity.Labels {
					facts[fact{"labels", label}] = true
				}
			case uniq.Edge:
				note("relationships", entity.ID, entity.Properties)
			default:
				return nil, fmt.Errorf("%s returned %v", query, entity)
			}
		}
	}
	return facts, nil
}

// difference counts the facts that came and went, under names such as "+nodes".
func difference(before, after map[fact]bool) map[string]int {
	counts := map[string]int{}
	for f := range after {
		if !before[f] {
			counts["+"+f.class]++
		}
	}
	for f := range before {
		if !after[f] {
			counts["-"+f.class]++
		}
	}
	return counts
}

func (w *world) expectEffects(s step, _ []string) error {
	want := map[string]int{}
	for _, row := range s.table {
		if len(row) != 2 {
			return errors.New("a side effect needs a name and a count")
		}
		n, err := strconv.Atoi(row[1])
		if err != nil {
			return err
		}
		if n != 0 {
			want[row[0]] = n
		}
	}
	if !maps.Equal(w.effects, want) {
		return fmt.Errorf("got the side effects %v, want %v", w.effects, want)
	}
	return nil
}
