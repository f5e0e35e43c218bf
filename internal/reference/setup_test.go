package reference

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/planner"
	"github.com/uniq-db/uniq/storage/vfs"
)

// setup is a way to run the engine. None may change an answer.
type setup struct {
	Tiny, Indexes bool
	// Bulk makes the graph with the loader, which lays edges out differently from CREATE.
	Bulk     bool
	Threads  int
	RulesOff []string
	Keeping  keeping
}

// keeping says where the data is when a query reads it.
type keeping string

const (
	inDelta        keeping = ""
	inTransaction  keeping = "one open transaction"
	checkpointOnce keeping = "a checkpoint after the graph is made"
	checkpoints    keeping = "a checkpoint after each write"
	compacts       keeping = "a compaction after each write"
	reopens        keeping = "a checkpoint after the graph is made, and reopening after each write"
)

// setupsFor returns the setups of a round. Each rule has its turn to be off alone.
func setupsFor(round uint64, r *rand.Rand) []setup {
	c, rules := &choices{random: r}, planner.RuleNames()
	var some []string
	everything := c.chance(40)
	for _, rule := range rules {
		if everything || c.chance(50) {
			some = append(some, rule)
		}
	}
	setups := []setup{{}, {Tiny: true}, {RulesOff: []string{rules[round%uint64(len(rules))]}}, {RulesOff: some}}
	indexed := c.chance(50)
	for i := range setups {
		s := &setups[i]
		s.Tiny, s.Indexes, s.Threads = s.Tiny || i > 1 && c.chance(50), indexed == (i%2 == 0), pick(c, 1, 4)
		s.Keeping = pick(c, inDelta, inTransaction, checkpointOnce, checkpointOnce, checkpoints, compacts, reopens)
		s.Bulk = c.chance(30)
	}
	return setups
}

const indexes = `
	CREATE INDEX FOR (n:A) ON (n.id); CREATE INDEX FOR (n:B) ON (n.id); CREATE INDEX FOR (n:A) ON (n.i, n.s);
	CREATE INDEX FOR (n:B) ON (n.i); CREATE INDEX FOR (n:A) ON (n.s); CREATE INDEX FOR (n:A) ON (n.m);
	CREATE INDEX FOR (n:A) ON (n.f); CREATE INDEX FOR (n:B) ON (n.n); CREATE INDEX FOR (n:A) ON (n.d);
	CREATE INDEX FOR (n:B) ON (n.m); CREATE INDEX FOR (n:C) ON (n.b);
	CREATE JSON INDEX FOR (n:A) ON (n.doc) PATH '$.x'; CREATE JSON INDEX FOR (n:A) ON (n.doc) PATH '$.t[*]';
	CREATE VECTOR INDEX FOR (n:A) ON (n.v) OPTIONS {index_type: 'flat', metric: 'cosine'}`

// engine is a database under a setup, on a file system in memory.
type engine struct {
	setup
	files   vfs.FS
	db      *uniq.DB
	session *uniq.Session
}

func (e *engine) open() (err error) {
	e.db, err = uniq.Open("db", func(s *inside.Settings) {
		s.Storage.FS, s.Engine.Threads, s.Engine.DisabledRules = e.files, e.Threads, e.RulesOff
		if e.Tiny {
			fixture.Tiny(s)
		}
	})
	if err == nil {
		e.session = e.db.Session()
	}
	return err
}

func (e *engine) close() error {
	if e.db == nil {
		return nil
	}
	return errors.Join(e.session.Close(), e.db.Close())
}

func (e *engine) load(ctx context.Context, g *graph) error {
	e.files = vfs.NewMemory()
	if err := e.open(); err != nil {
		return err
	}
	script := g.String()
	if e.Bulk {
		if err := e.db.Load(ctx, g.load); err != nil {
			return err
		}
		script = "RETURN 'loaded'"
	}
	switch {
	case e.Indexes && e.Keeping == inDelta:
		// Creating an index checkpoints, so here it comes first.
		script = indexes + ";" + script
	case e.Indexes:
		script += ";" + indexes
	}
	switch e.Keeping {
	case inDelta:
	case inTransaction:
		script = "BEGIN;" + script
	default:
		script += "; CHECKPOINT"
	}
	_, err := e.session.Exec(ctx, script, nil)
	return err
}

// settle runs after each write.
func (e *engine) settle(ctx context.Context) error {
	switch e.Keeping {
	case checkpoints:
		return e.db.Checkpoint(ctx)
	case compacts:
		return e.db.Compact(ctx)
	case reopens:
		if err := e.close(); err != nil {
			return err
		}
		return e.open()
	}
	return nil
}

func (g *graph) load(l *uniq.Loader) error {
	ids := make([]int64, len(g.nodes))
	for i, n := range g.nodes {
		if n.deleted {
			continue
		}
		added, err := l.Nodes(n.labels, []any{fixture.GoValue(n.properties)})
		if err != nil {
			return err
		}
		ids[i] = added[0]
	}
	for _, e := range g.edges {
		if e.deleted {
			continue
		}
		if err := l.Edges(e.labels[0], []int64{ids[e.src]}, []int64{ids[e.dst]}, []any{fixture.GoValue(e.properties)}); err != nil {
			return err
		}
	}
	return nil
}
