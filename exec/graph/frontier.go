package graph

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
)

// Memory says what a Frontier remembers of how it came to each node.
type Memory uint8

// The kinds of memory.
const (
	NoWay Memory = iota
	OneWay
	AllWays
)

// way is an edge by which a node is reached from one a level nearer the root.
type way struct {
	Hop
	from int32
	// another is the place plus one, in Frontier.more, of the node's next way.
	another int32
}

// Frontier is a breadth-first search, which grows a whole level at a time.
type Frontier struct {
	// Nodes holds the root and then each level. Level d begins at levels[d].
	Nodes  []int64
	levels []int
	// Cycle is the length of the shortest trail found from the root back to it, or 0. It is
	// looked for only where edges are followed in either direction, and ways are remembered.
	Cycle int

	run        *flow.Run
	stepper    *Stepper
	account    *flow.Account
	memory     Memory
	undirected bool
	// places holds each node's place in Nodes, plus one.
	places PerNode[int32]
	tables *flow.Account
	// ways is indexed as Nodes is. branches holds the place of each node's ancestor in level 1.
	ways, more []way
	branches   []int32
	err        error
	visit      func(*Source, Span)
}

// NewFrontier returns a search that takes a stepper's steps.
func NewFrontier(stepper *Stepper, memory Memory, undirected bool, profile *flow.Profile) *Frontier {
	run := stepper.worker.Run
	f := &Frontier{run: run, stepper: stepper, memory: memory, undirected: undirected, account: run.NewAccount(profile), tables: run.NewAccount(profile)}
	f.visit = f.reach
	return f
}

// Start begins a search from a node.
func (f *Frontier) Start(root int64) error {
	for _, node := range f.Nodes {
		f.places.Arrays[value.VID(node).Partition()][uint32(node)] = 0
	}
	f.Nodes, f.levels, f.Cycle, f.err = f.Nodes[:0], append(f.levels[:0], 0), 0, nil
	places, err := f.places.Array(f.run, value.VID(root).Partition(), f.tables)
	if err != nil {
		return err
	}
	places[uint32(root)] = 1
	f.Nodes, f.ways, f.more, f.branches = append(f.Nodes, root), append(f.ways[:0], way{}), f.more[:0], append(f.branches[:0], 0)
	return nil
}

// Depth is the number of the last level.
func (f *Frontier) Depth() int { return len(f.levels) - 1 }

// Last returns the last level, which is empty once there is nothing more to find.
func (f *Frontier) Last() []int64 { return f.Nodes[f.levels[f.Depth()]:] }

// Place returns where a node is in Nodes, or -1.
func (f *Frontier) Place(node int64) int32 {
	if places := f.places.Peek(value.VID(node).Partition()); int(uint32(node)) < len(places) {
		return places[uint32(node)] - 1
	}
	return -1
}

// Distance returns the level of a place.
func (f *Frontier) Distance(place int32) int {
	level, _ := slices.BinarySearch(f.levels, int(place)+1)
	return level - 1
}

// Within counts the nodes found that are at most so many edges away.
func (f *Frontier) Within(edges int) int {
	if edges < len(f.levels)-1 {
		return f.levels[edges+1]
	}
	return len(f.Nodes)
}

// Grow adds a level.
func (f *Frontier) Grow() error {
	last := f.Last()
	f.levels = append(f.levels, len(f.Nodes))
	if err := f.stepper.Each(last, f.visit); err != nil || f.err != nil {
		return cmp.Or(err, f.err)
	}
	return f.account.Set(flow.GrowthFactor * int64(8*len(f.Nodes)+36*(len(f.ways)+len(f.more))))
}

func (f *Frontier) reach(source *Source, span Span) {
	partition := value.VID(source.NodeBase).Partition()
	nbrs, places := source.Nbrs[span.Lo:span.Hi], f.places.Peek(partition)
	if int(nbrs[len(nbrs)-1]) >= len(places) {
		if places, f.err = f.places.Array(f.run, partition, f.tables); f.err != nil {
			return
		}
	}
	if f.memory == NoWay {
		f.reachQuickly(source.NodeBase, nbrs, places)
		return
	}
	depth := f.Depth()
	from := int32(f.levels[depth-1]) + span.Row
	for i, nbr := range nbrs {
		at, place := span.Lo+uint32(i), places[nbr]-1
		switch {
		case place < 0:
			branch := f.branches[from]
			if from == 0 {
				branch = int32(len(f.Nodes))
			}
			f.Nodes, f.ways, f.branches = append(f.Nodes, source.NodeBase|int64(nbr)), append(f.ways, way{Hop: source.hop(at), from: from}), append(f.branches, branch)
			places[nbr] = int32(len(f.Nodes))
		case f.memory == AllWays && int(place) >= f.levels[depth]:
			f.more = append(f.more, way{source.hop(at), from, f.ways[place].another})
			f.ways[place].another = int32(len(f.more))
		case f.undirected && (from == 0 || f.branches[place] != f.branches[from] && source.Edge(at) != f.ways[from].Edge):
			// An edge between two branches closes a cycle through the root.
			if length := depth + f.Distance(place); f.Cycle == 0 || length < f.Cycle {
				f.Cycle = length
			}
		}
	}
}

func (f *Frontier) reachQuickly(base int64, nbrs []uint32, places []int32) {
	n := len(f.Nodes)
	nodes := slices.Grow(f.Nodes, len(nbrs)+1)[:n+len(nbrs)+1]
	for _, nbr := range nbrs {
		place := places[nbr]
		fresh := flow.Bit(place == 0)
		nodes[n] = base | int64(nbr)
		n += fresh
		places[nbr] = place | int32(n&-fresh)
	}
	f.Nodes = nodes[:n]
}

// Paths calls visit for each remembered path from the node at a place back to the root, with
// its edges appended to edges in that order, until visit returns false.
func (f *Frontier) Paths(place int32, edges []value.Edge, visit func([]value.Edge) bool) bool {
	for place > 0 && f.ways[place].another == 0 {
		w := f.ways[place]
		edges, place = append(edges, w.From(f.Nodes[w.from])), w.from
	}
	if place == 0 {
		return visit(edges)
	}
	for w := f.ways[place]; f.Paths(w.from, append(edges, w.From(f.Nodes[w.from])), visit); w = f.more[w.another-1] {
		if w.another == 0 {
			return true
		}
	}
	return false
}
