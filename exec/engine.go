// Package exec takes a statement from its text to its rows: it keeps the cache of plans, the
// table of routines and the memory that queries share. Its sub-packages do the running.
//
// It is part of the engine and not offered as API.
package exec

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/planner/bind"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Engine runs the statements of one database. It is safe for concurrent use.
type Engine struct {
	options options.Engine
	pool    flow.Pool
	cache   cache

	registering sync.Mutex
	library     atomic.Pointer[library]
}

// NewEngine returns an engine with the built-in routines.
func NewEngine(settings options.Engine) *Engine {
	settings.Threads = cmp.Or(settings.Threads, runtime.GOMAXPROCS(0))
	settings.MaxNesting = cmp.Or(settings.MaxNesting, value.DefaultNesting)
	settings.MaxValueBytes = cmp.Or(settings.MaxValueBytes, 64<<20)
	if settings.MemoryLimit == 0 {
		settings.MemoryLimit = machineMemory() / 2
	}
	e := &Engine{options: settings}
	e.pool.Limit = settings.MemoryLimit
	e.library.Store(builtIn())
	return e
}

// Stop ends the statements that are running, and any that start later.
func (e *Engine) Stop() { e.pool.Stop() }

// Threads is the most that one statement may use.
func (e *Engine) Threads() int { return e.options.Threads }

// MakeHeadroom is [flow.Pool.MakeHeadroom].
func (e *Engine) MakeHeadroom() { e.pool.MakeHeadroom() }

// Library returns the routines that statements can call.
func (e *Engine) Library() routine.Library { return e.library.Load() }

// RegisterFunction adds a function under a name that is not taken.
func (e *Engine) RegisterFunction(f *function.Scalar) error {
	return e.register(func(l *library) error { return l.addScalar(f) })
}

// RegisterProcedure adds a procedure under a name that is not taken.
func (e *Engine) RegisterProcedure(p *procedure.Procedure) error {
	return e.register(func(l *library) error { return l.addProcedure(p) })
}

// register leaves cached plans as they are: a name that they use cannot come to mean something else.
func (e *Engine) register(add func(*library) error) error {
	e.registering.Lock()
	defer e.registering.Unlock()
	l := e.library.Load().clone()
	err := add(l)
	if err == nil {
		e.library.Store(l)
	}
	return err
}

// Prepare parses and checks one statement, unless one of the same shape is cached.
func (e *Engine) Prepare(text string) (*Statement, error) {
	if known := e.cache.byText(text); known != nil {
		return known, nil
	}
	shape, err := parser.Scan(text, parser.Limits{MaxBytes: e.options.MaxQueryBytes, MaxNesting: e.options.MaxNesting})
	if err != nil {
		return nil, err
	}
	s := &Statement{text: text, shape: shape}
	if s.template = e.cache.byShape(s); s.template != nil {
		return s, nil
	}
	tree, err := parser.Parse(text, shape)
	if err != nil {
		return nil, err
	}
	query, err := bind.Bind(tree, e.Library())
	if err != nil {
		return nil, err
	}
	s.template = newTemplate(e, s, query)
	e.cache.add(s)
	return s, nil
}
