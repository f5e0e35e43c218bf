package reference

import (
	"maps"
	"slices"

	"github.com/uniq-db/uniq/value"
)

// row binds variables. It never changes.
type row map[string]value.Value

func (r row) with(name string, v value.Value) row {
	if name == "" {
		return r
	}
	extended := make(row, len(r)+1)
	maps.Copy(extended, r)
	extended[name] = v
	return extended
}

// run is the state of one statement.
type run struct {
	*graph
	// group is the rows that an aggregate being evaluated covers.
	group []row
	work  int
	// edgesAt is graph.touching, made again after anything is created.
	edgesAt [][]int
	// blurred is set once one value has stood for an equivalent one of another type, as 1 for 1.0.
	// Which of them comes out is then the engine's choice.
	blurred bool
}

// noAnswer is the panic that ends a statement which is too costly here, fails, or has more than
// one right answer. Such a statement is not compared and not counted.
type noAnswer struct{}

func (r *run) spend() {
	if r.work++; r.work > 4_000+50*len(r.edges) {
		panic(noAnswer{})
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(noAnswer{})
	}
	return v
}

// clause turns all the rows before it into all the rows after it.
type clause interface {
	String() string
	apply(r *run, rows []row) []row
}

func (r *run) clauses(clauses []clause, start row) []row {
	rows := []row{start}
	for _, c := range clauses {
		rows = c.apply(r, rows)
	}
	return rows
}

func (r *run) holds(condition expr, in row) bool {
	return condition == nil || condition.eval(r, in) == value.Bool(true)
}

// statement is clauses and, unless it only writes, a RETURN.
type statement struct {
	clauses []clause
	result  *projection
	writes  bool
}

func (s statement) String() string {
	if s.result == nil {
		return joined(s.clauses, " ")
	}
	return joined(append(s.clauses[:len(s.clauses):len(s.clauses)], s.result), " ")
}

// answer is every result that is right: the rows from skip to end of ties laid end to end, with
// the rows of each tie in any order.
type answer struct {
	ties      [][]string
	skip, end int
	items     []item
	// after is the graph that the statement leaves.
	after   *graph
	blurred bool
	// starved is set if some clause passed on no rows, which leaves the rest untested.
	starved bool
}

func (s statement) answer(g *graph) (a answer, ok bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (noAnswer{}) {
			panic(cause)
		}
	}()
	if s.writes {
		g = g.clone()
	}
	r := &run{graph: g, edgesAt: g.touching()}
	a.after = g
	rows := []row{{}}
	for _, c := range s.clauses {
		rows = c.apply(r, rows)
		a.starved = a.starved || len(rows) == 0
	}
	if s.result != nil {
		ties := s.result.ranked(r, rows)
		a.skip, a.end = s.result.window(ties)
		if len(slices.Concat(ties...)) > len(g.nodes)+len(g.edges)+100 {
			return a, false // writing out long results would take most of the test's time
		}
		a.items, a.blurred = s.result.items, r.blurred
		a.expect(ties)
	}
	return a, true
}

type unwind struct {
	list expr
	name string
}

func (u unwind) String() string { return "UNWIND " + u.list.String() + " AS " + u.name }

func (u unwind) apply(r *run, rows []row) (out []row) {
	for _, in := range rows {
		list, _ := value.AsList(u.list.eval(r, in))
		for _, v := range list {
			r.spend()
			out = append(out, in.with(u.name, v))
		}
	}
	return out
}

// callSubquery runs its branches for each row. Two branches are a UNION.
type callSubquery struct {
	imports  []variable
	branches []statement
	all      bool
}

func (c callSubquery) String() string {
	union := " UNION "
	if c.all {
		union = " UNION ALL "
	}
	return "CALL (" + joined(c.imports, ", ") + ") { " + joined(c.branches, union) + " }"
}

func (c callSubquery) apply(r *run, rows []row) (out []row) {
	for _, in := range rows {
		var found []row
		for _, branch := range c.branches {
			found = append(found, branch.result.apply(r, r.clauses(branch.clauses, in))...)
		}
		if len(c.branches) > 1 && !c.all {
			found = r.distinct(found)
		}
		for _, result := range found {
			r.spend()
			out = append(out, merged(in, result))
		}
	}
	return out
}

func merged(a, b row) row {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

// forEach is FOREACH, or with no list a CALL that returns nothing.
type forEach struct {
	over    unwind
	imports []variable
	body    clause
}

func (f forEach) String() string {
	if f.over.list == nil {
		return "CALL (" + joined(f.imports, ", ") + ") { " + f.body.String() + " }"
	}
	return "FOREACH (" + f.over.name + " IN " + f.over.list.String() + " | " + f.body.String() + ")"
}

func (f forEach) apply(r *run, rows []row) []row {
	if f.over.list == nil {
		f.body.apply(r, rows)
	} else {
		f.body.apply(r, f.over.apply(r, rows))
	}
	return rows
}
