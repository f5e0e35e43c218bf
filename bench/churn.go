package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
)

// changes touch about 1% of the persons, of the posts, and of each type of edge between them and
// the tags, in every row group: by updates, deletions and additions.
var changes = []string{
	"MATCH (p:Person) WHERE p.id % 100 = 7 SET p.age = 18 + (p.age + 1) % 62, p.name = p.name + 'x'",
	"MATCH (p:Post) WHERE p.id % 200 = 7 SET p.length = (p.length + 900) % 2000, p.score = p.score / 2, p.title = p.title + ' x', p.lang = 'de'",
	"MATCH (p:Post) WHERE p.id % 400 = 9 DETACH DELETE p",
	`MATCH (a:Person)-[:WROTE]->(p:Post) WHERE p.id % 400 = 11
	 CREATE (a)-[:WROTE]->(:Post {id: -p.id, title: p.title, lang: p.lang, length: p.length, score: p.score})-[:REPLY_TO]->(p)`,
	"MATCH (a:Person)-[k:KNOWS]->(b:Person) WHERE (a.id + 31 * b.id) % 200 = 3 CREATE (b)-[:KNOWS {year: k.year}]->(a) DELETE k",
	"MATCH (a:Person)-[l:LIKES]->(p:Post) WHERE (a.id + 31 * p.id) % 400 = 3 SET l.year = 2024",
	"MATCH (a:Person)-[l:LIKES]->(p:Post) WHERE (a.id + 31 * p.id) % 400 = 5 CREATE (a)-[:LIKES {year: 2023}]->(p) DELETE l",
	"MATCH (p:Post)-[e:TAGGED]->(t:Tag) WHERE (p.id + 31 * t.id) % 250 = 3 CREATE (p)-[:TAGGED]->(t) DELETE e",
	"MATCH (a:Person)-[e:FOLLOWS]->(t:Tag) WHERE (a.id + 31 * t.id) % 200 = 3 CREATE (a)-[:FOLLOWS]->(t) DELETE e",
	"MATCH (a:Person)-[e:LIVES_IN]->(c:City) WHERE a.id % 200 = 3 CREATE (a)-[:LIVES_IN]->(c) DELETE e",
	"MATCH (a:Person)-[e:WROTE]->(p:Post) WHERE p.id % 400 = 13 CREATE (a)-[:WROTE]->(p) DELETE e",
}

// openCopy opens a copy of the social graph. Calling done closes and removes it.
func (s *suite) openCopy(ctx context.Context, opts ...uniq.Option) (db *uniq.DB, path string, done func(), err error) {
	d, err := s.social(s.scale)
	if err != nil {
		return nil, "", nil, err
	}
	dir, remove, err := s.scratch()
	if err != nil {
		return nil, "", nil, err
	}
	if path, err = s.copyLoaded(ctx, "uniq", d, dir); err == nil {
		db, err = s.open(path, opts...)
	}
	if err != nil {
		remove()
		return nil, "", nil, err
	}
	return db, path, func() {
		_ = db.Close()
		remove()
	}, nil
}

// runDelta times the core queries while changes wait for a checkpoint, and checks their rows
// against those after it.
func runDelta(ctx context.Context, s *suite) error {
	queries, err := s.queries("core")
	if err != nil {
		return err
	}
	db, _, done, err := s.openCopy(ctx, func(settings *inside.Settings) { settings.Storage.CheckpointBytes = -1 })
	if err != nil {
		return err
	}
	defer done()
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	clean, err := s.openLoaded(ctx, d)
	if err != nil {
		return err
	}
	defer clean.Close()
	before, beforeErr := db.Info(ctx)
	changeErr := execAll(ctx, db, changes...)
	after, afterErr := db.Info(ctx)
	if err := errors.Join(beforeErr, changeErr, afterErr); err != nil {
		return err
	}
	if after.DataBytes != before.DataBytes {
		return errors.New("the changes were checkpointed too early")
	}
	changed, err := s.outcomesOn(ctx, db, queries)
	if err != nil {
		return err
	}
	times := make([][]time.Duration, len(queries))
	for i, q := range queries {
		if times[i], err = s.alternate(s.turnOn(ctx, q, clean), s.turnOn(ctx, q, db)); err != nil {
			return err
		}
	}
	checkpoint, err := timed(func() error { return db.Checkpoint(ctx) })()
	if err != nil {
		return err
	}
	settled, err := s.outcomesOn(ctx, db, queries)
	if err != nil {
		return err
	}
	printHeader("Query", "Unchanged, ms", "1% changed, ms", "Slowdown (2×)", "After the checkpoint, ms")
	var slowdowns []float64
	for i, q := range queries {
		slowdowns = append(slowdowns, ratio(times[i][1], times[i][0]))
		printRow("`"+q.Name+"`", millis(times[i][0]), millis(times[i][1]), atMost(slowdowns[i], 2, "×"), millis(settled[i].Time))
		if difference := q.difference(changed[i].Rows, settled[i].Rows); difference != "" {
			err = errors.Join(err, fmt.Errorf("%s, before the checkpoint: %s", q.Name, difference))
		}
	}
	printRow("Geometric mean", "", "", atMost(geometricMean(slowdowns), 2, "×"), "")
	fmt.Printf("\nThe log held %s MB, and the checkpoint took %s ms.\n", megabytes(after.LogBytes), millis(checkpoint))
	return err
}

// runCompact deletes nine persons and posts in ten, spread over every row group.
func runCompact(ctx context.Context, s *suite) error {
	db, path, done, err := s.openCopy(ctx)
	if err != nil {
		return err
	}
	defer done()
	printHeader("After", "Time, ms", "Nodes", "Edges", "Folder, MB", "Share")
	var whole int64
	for _, step := range []struct {
		name   string
		target float64
		run    func() error
	}{
		{"Importing", 100, func() error { return nil }},
		{"Deleting 90%", 200, func() error {
			return execAll(ctx, db, "MATCH (p:Post) WHERE p.id % 10 <> 0 DETACH DELETE p", "MATCH (p:Person) WHERE p.id % 10 <> 0 DETACH DELETE p")
		}},
		{"Compacting", 20, func() error { return db.Compact(ctx) }},
	} {
		elapsed, err := timed(step.run)()
		info, infoErr := db.Info(ctx)
		size, sizeErr := diskSize(path)
		if err := errors.Join(err, infoErr, sizeErr); err != nil {
			return err
		}
		if whole == 0 {
			whole, elapsed = size, time.Duration(0)
		}
		printRow(step.name, millis(elapsed), fmt.Sprint(info.Nodes), fmt.Sprint(info.Edges), megabytes(size),
			atMost(100*ratio(size, whole), step.target, "%"))
	}
	return db.Check(ctx)
}
