package function

import (
	"regexp"
	"strings"
	"time"

	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/value"
)

// Env is what functions may use beyond their arguments. Each worker has its own.
type Env struct {
	// Now is when the statement began.
	Now time.Time
	// TransactionStart is when the transaction began. Zero means Now.
	TransactionStart time.Time
	Graph            Graph
	// Budget is nil where nothing limits memory or time.
	Budget Budget
	// MaxNesting bounds the documents that functions make. Zero means value.DefaultNesting.
	MaxNesting int

	patterns cache[*regexp.Regexp]
	paths    cache[*jsonpath.Path]
	// vectors and document are scratch space for converting arguments.
	vectors  [2][]float32
	document []byte
}

// Graph reads what nodes and edges hold. An entity is a value.VID or a value.Edge.
type Graph interface {
	Labels(node value.VID) ([]string, error)
	// PrimaryLabel is the label of the node's partition, or "" for partition 0.
	PrimaryLabel(node value.VID) (string, error)
	TypeName(id value.TypeID) (string, error)
	Properties(entity value.Value) (value.Map, error)
	Property(entity value.Value, name string) (value.Value, error)
	// Outgoing lists the edges that leave a node.
	Outgoing(node value.VID) ([]value.Edge, error)
}

// Budget is the running statement's share of memory and time.
type Budget interface {
	// Reserve fails if the statement may not allocate that many more bytes.
	Reserve(bytes int64) error
	// Check fails once the statement is cancelled.
	Check() error
}

// Reserve is called before any allocation whose size comes from an argument.
func (e *Env) Reserve(bytes int64) error {
	if e.Budget == nil {
		return nil
	}
	return e.Budget.Reserve(bytes)
}

// Check is called now and then in a long loop.
func (e *Env) Check() error {
	if e.Budget == nil {
		return nil
	}
	return e.Budget.Check()
}

// checkAt calls Check at every so many turns of a loop.
func (e *Env) checkAt(turn int) error {
	const every = 1 << 14
	if turn%every != every-1 {
		return nil
	}
	return e.Check()
}

// Path returns a parsed JSON path, from the worker's cache if it can.
func (e *Env) Path(text string) (*jsonpath.Path, error) { return e.paths.get(text, jsonpath.Parse) }

// cache keeps what a few strings compile to.
type cache[T any] map[string]T

func (c *cache[T]) get(source string, compile func(string) (T, error)) (T, error) {
	const capacity = 64
	if compiled, ok := (*c)[source]; ok {
		return compiled, nil
	}
	source = strings.Clone(source)
	compiled, err := compile(source)
	if err == nil {
		if *c == nil || len(*c) == capacity {
			*c = cache[T]{}
		}
		(*c)[source] = compiled
	}
	return compiled, err
}
