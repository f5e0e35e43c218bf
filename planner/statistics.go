package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// An assumption is something about the data that a plan is built on.
type assumption func(*storage.Snapshot) bool

// statistics answers the planner's questions about one snapshot, and notes what it was asked,
// so that a plan is made again when the answers change.
type statistics struct {
	snapshot    *storage.Snapshot
	assumptions []assumption
	domains     map[string]domain
	typeLists   map[string][]value.TypeID
	noted       map[string]bool
}

func newStatistics(s *storage.Snapshot) *statistics {
	version := s.Catalog().Version()
	return &statistics{
		snapshot: s, domains: map[string]domain{}, typeLists: map[string][]value.TypeID{}, noted: map[string]bool{},
		assumptions: []assumption{func(s *storage.Snapshot) bool { return s.Catalog().Version() == version }},
	}
}

func (st *statistics) assume(what string, holds assumption) {
	if !st.noted[what] {
		st.noted[what], st.assumptions = true, append(st.assumptions, holds)
	}
}

// assumeSize notes that a count stays within a factor of two, or small.
func (st *statistics) assumeSize(what string, count func(*storage.Snapshot) int64) {
	const negligible = 32
	then := count(st.snapshot)
	st.assume(what, func(s *storage.Snapshot) bool {
		now := count(s)
		return now <= 2*then+negligible && then <= 2*now+negligible
	})
}

// domain is the nodes that a variable may stand for.
type domain struct {
	parts []share
	size  float64
}

// share is how many nodes of a partition are in a domain, and what fraction of it they are.
type share struct {
	partition       value.LabelID
	nodes, fraction float64
}

func (d domain) fraction(partition value.LabelID) float64 {
	for _, part := range d.parts {
		if part.partition == partition {
			return part.fraction
		}
	}
	return 0
}

func (st *statistics) domain(labels *plan.LabelTest) domain {
	key := labels.String()
	d, known := st.domains[key]
	if known {
		return d
	}
	for _, partition := range st.snapshot.Partitions() {
		if fraction := st.fraction(labels, partition); fraction > 0 {
			nodes := fraction * float64(st.snapshot.Nodes(partition).Count())
			d.parts, d.size = append(d.parts, share{partition, nodes, fraction}), d.size+nodes
		}
	}
	st.domains[key] = d
	st.noteLabels(labels)
	return d
}

func (st *statistics) noteLabels(test *plan.LabelTest) {
	if test != nil && test.Op == plan.LabelIs {
		if label, ok := st.snapshot.Catalog().LabelID(test.Name); ok {
			st.assumeSize("label "+test.Name, func(s *storage.Snapshot) (n int64) {
				for _, partition := range s.LabelPartitions(label) {
					n += s.LabelCount(label, partition)
				}
				return n
			})
		}
		return
	}
	if test != nil {
		for _, arg := range test.Args {
			st.noteLabels(arg)
		}
	}
	st.assumeSize("nodes", func(s *storage.Snapshot) (n int64) {
		for _, partition := range s.Partitions() {
			n += s.Nodes(partition).Count()
		}
		return n
	})
}

// fraction guesses how much of a partition passes a test, taking labels to be independent.
func (st *statistics) fraction(test *plan.LabelTest, partition value.LabelID) float64 {
	if test == nil {
		return 1
	}
	switch test.Op {
	case plan.LabelIs:
		label, ok := st.snapshot.Catalog().LabelID(test.Name)
		if !ok {
			return 0
		}
		return float64(st.snapshot.LabelCount(label, partition)) / float64(max(1, st.snapshot.Nodes(partition).Count()))
	case plan.LabelAny:
		return 1
	case plan.LabelNot:
		return 1 - st.fraction(test.Args[0], partition)
	default:
		all, none := 1.0, 1.0
		for _, arg := range test.Args {
			f := st.fraction(arg, partition)
			all, none = all*f, none*(1-f)
		}
		if test.Op == plan.LabelAnd {
			return all
		}
		return 1 - none
	}
}

// types lists the catalog's edge types that pass a test, whether or not they have edges.
func (st *statistics) types(test *plan.LabelTest) []value.TypeID {
	key := test.String()
	types, known := st.typeLists[key]
	if known {
		return types
	}
	catalog := st.snapshot.Catalog()
	for _, typ := range catalog.Types() {
		if test.Holds(catalog.TypeName(typ)) {
			types = append(types, typ)
		}
	}
	st.typeLists[key] = types
	st.assumeSize("types "+key, func(s *storage.Snapshot) (n int64) {
		for _, typ := range types {
			n += s.Edges(typ).Count()
		}
		return n
	})
	return types
}

func (st *statistics) edgeCount(test *plan.LabelTest) (n float64) {
	for _, typ := range st.types(test) {
		n += float64(st.snapshot.Edges(typ).Count())
	}
	return n
}

func (st *statistics) eachAdjacency(step plan.Step, from value.LabelID, visit func(*storage.Adjacency)) {
	for _, typ := range st.types(step.Types) {
		for direction, stored := range [...]storage.Direction{plan.Outgoing: storage.Outgoing, plan.Incoming: storage.Incoming} {
			if step.Direction == plan.Either || step.Direction == plan.Direction(direction) {
				for _, adjacency := range st.snapshot.Adjacencies(typ, stored, from) {
					visit(adjacency)
				}
			}
		}
	}
}

// fanout is how many edges a step finds, on average, from a node of one domain to another.
func (st *statistics) fanout(step plan.Step, from, to domain) float64 {
	edges := 0.0
	for _, part := range from.parts {
		st.eachAdjacency(step, part.partition, func(a *storage.Adjacency) {
			edges += float64(a.Count()) * part.fraction * to.fraction(a.To)
		})
	}
	if edges == 0 {
		st.types(step.Types)
		return 0.5 // a statement may be about to make them
	}
	return edges / max(from.size, 1)
}

// narrow leaves out the partitions from which a step cannot be taken.
func (st *statistics) narrow(d domain, step plan.Step) domain {
	var narrowed domain
	for _, part := range d.parts {
		leaves := false
		st.eachAdjacency(step, part.partition, func(*storage.Adjacency) { leaves = true })
		if leaves {
			narrowed.parts, narrowed.size = append(narrowed.parts, part), narrowed.size+part.nodes
		}
	}
	if narrowed.size == 0 {
		return d
	}
	return narrowed
}

// assumeNoSelfLoops reports whether no edge of some types is one, and makes the plan depend on it.
func (st *statistics) assumeNoSelfLoops(test *plan.LabelTest) bool {
	types := st.types(test)
	return st.assumeIfSo("loops "+test.String(), func(s *storage.Snapshot) bool {
		return !slices.ContainsFunc(types, func(typ value.TypeID) bool { return s.SelfLoops(typ) > 0 })
	})
}

// assumeDisjoint is the same for no node passing both tests.
func (st *statistics) assumeDisjoint(a, b *plan.LabelTest) bool {
	catalog := st.snapshot.Catalog()
	for _, x := range a.Required() {
		for _, y := range b.Required() {
			first, knownX := catalog.LabelID(x)
			second, knownY := catalog.LabelID(y)
			if !knownX || !knownY || st.assumeIfSo("apart "+a.String()+" "+b.String(), func(s *storage.Snapshot) bool {
				return !slices.ContainsFunc(s.LabelPartitions(first), func(p value.LabelID) bool { return slices.Contains(s.LabelPartitions(second), p) })
			}) {
				return true
			}
		}
	}
	return false
}

func (st *statistics) assumeIfSo(what string, holds assumption) bool {
	so := holds(st.snapshot)
	if so {
		st.assume(what, holds)
	}
	return so
}

// column describes a property over a domain or some edge types.
type column struct {
	// present is the share of rows that have it.
	present, distinct float64
	// least and greatest are nil unless all its values are of one simple kind.
	least, greatest value.Value
}

func (st *statistics) nodeColumn(labels *plan.LabelTest, name string) column {
	var tables []*storage.Table
	for _, part := range st.domain(labels).parts {
		tables = append(tables, st.snapshot.Nodes(part.partition))
	}
	return st.column(tables, name)
}

func (st *statistics) edgeColumn(types *plan.LabelTest, name string) column {
	var tables []*storage.Table
	for _, typ := range st.types(types) {
		tables = append(tables, st.snapshot.Edges(typ))
	}
	return st.column(tables, name)
}

func (st *statistics) column(tables []*storage.Table, name string) column {
	var c column
	key, known := st.snapshot.Catalog().KeyID(name)
	var rows, most int64
	for _, table := range tables {
		if rows += table.Count(); !known {
			continue
		}
		stats := table.Stats(key)
		c.present += float64(stats.Count)
		if stats.Count > most {
			most, c.distinct, c.least, c.greatest = stats.Count, float64(stats.Distinct), stats.Min, stats.Max
		}
	}
	if most == 0 {
		// Nothing is known of rows that have not been checkpointed.
		return column{present: 1, distinct: max(1, float64(rows)/2)}
	}
	c.present = min(1, c.present/float64(max(rows, 1)))
	return c
}
