package exec

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/uniq-db/uniq/exec/ddl"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/exec/search"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
)

// library holds routines by their names in lower case. It does not change once it is in use.
type library struct {
	scalars    map[string]*function.Scalar
	aggregates map[string]*function.Aggregate
	procedures map[string]*procedure.Procedure
}

var builtIn = sync.OnceValue(func() *library {
	l := &library{map[string]*function.Scalar{}, map[string]*function.Aggregate{}, map[string]*procedure.Procedure{}}
	for _, f := range function.Scalars() {
		l.scalars[strings.ToLower(f.Name)] = f
	}
	for _, f := range function.Aggregates() {
		l.aggregates[strings.ToLower(f.Name)] = f
	}
	for _, p := range slices.Concat(ddl.Procedures(), search.Procedures()) {
		l.procedures[strings.ToLower(p.Name)] = p
	}
	l.addListings()
	return l
})

func (l *library) clone() *library {
	copied := &library{maps.Clone(l.scalars), l.aggregates, maps.Clone(l.procedures)}
	copied.addListings()
	return copied
}

func (l *library) addScalar(f *function.Scalar) error {
	if _, taken := l.Function(f.Name); taken {
		return fault.New(fault.Argument, "", "there is a function named `%s` already", f.Name)
	}
	l.scalars[strings.ToLower(f.Name)] = f
	return nil
}

func (l *library) addProcedure(p *procedure.Procedure) error {
	if _, taken := l.Procedure(p.Name); taken {
		return fault.New(fault.Argument, "", "there is a procedure named `%s` already", p.Name)
	}
	l.procedures[strings.ToLower(p.Name)] = p
	return nil
}

func (l *library) Function(name string) (*routine.Function, bool) {
	name = strings.ToLower(name)
	if f, ok := l.scalars[name]; ok {
		return &f.Function, true
	}
	if f, ok := l.aggregates[name]; ok {
		return &f.Function, true
	}
	return nil, false
}

func (l *library) Procedure(name string) (*routine.Procedure, bool) {
	if p, ok := l.procedures[strings.ToLower(name)]; ok {
		return &p.Procedure, true
	}
	return nil, false
}

func (l *library) Functions() []*routine.Function {
	names := slices.AppendSeq(slices.Collect(maps.Keys(l.scalars)), maps.Keys(l.aggregates))
	return inOrder(names, l.Function)
}

func (l *library) Procedures() []*routine.Procedure {
	return inOrder(slices.Collect(maps.Keys(l.procedures)), l.Procedure)
}

func inOrder[T any](names []string, find func(string) (T, bool)) []T {
	slices.Sort(names)
	all := make([]T, len(names))
	for i, name := range names {
		all[i], _ = find(name)
	}
	return all
}

func (l *library) Scalar(f *routine.Function) *function.Scalar {
	return l.scalars[strings.ToLower(f.Name)]
}

func (l *library) Aggregate(f *routine.Function) *function.Aggregate {
	return l.aggregates[strings.ToLower(f.Name)]
}

func (l *library) Callable(p *routine.Procedure) *procedure.Procedure {
	return l.procedures[strings.ToLower(p.Name)]
}

// repeatable reports whether nobody could tell if ops were run twice: they read no file and
// call no code of the program's own.
func repeatable(ops plan.Pipeline) bool {
	own := false
	plan.Visitor{
		Op: func(op plan.Op) {
			switch op := op.(type) {
			case *plan.LoadCSV:
				own = true
			case *plan.CallProcedure:
				own = own || builtIn().Callable(op.Proc) == nil
			}
		},
		Expr: func(e plan.Expr) bool {
			call, ok := e.(*plan.Call)
			own = own || ok && builtIn().Scalar(call.Func) == nil
			return !own
		},
	}.Walk(ops...)
	return !own
}
