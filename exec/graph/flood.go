package graph

import (
	"cmp"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// wordsPerNode is how many words of a set can be gone through for each node of a level, and still
	// cost less than testing each of its edges would.
	wordsPerNode = 8
	// MostPaths is where counts of paths stop growing, so that two can always be added.
	MostPaths = 1<<62 - 1
)

// Flood is a breadth-first search that keeps only a bit for each node, and if asked the number of shortest
// paths to it. The edges of a large level set bits without testing them, on several cores if that is
// allowed, and the next level is read off in the order of storage.
type Flood struct {
	// Level holds the nodes found last, which are Depth edges from the nearest root. Counts runs beside it.
	Level, Counts []int64
	Depth         int

	worker           *flow.Worker
	counting, shared bool
	account, tables  *flow.Account
	// found holds every level, and seen the same as a set.
	found []int64
	seen  PerNode[uint64]
	lanes []*floodLane
	// unfinished says that the lanes may have marks of nodes that are not in found.
	unfinished bool
}

// floodLane is one goroutine's part in growing a level.
type floodLane struct {
	flood   *Flood
	stepper *Stepper
	tables  *flow.Account
	reached PerNode[uint64]
	paths   PerNode[int64]
	// counts has the paths to the nodes whose edges are being taken.
	counts     []int64
	err        error
	mark, test func(*Source, Span)
}

// NewFlood returns a search that takes a stepper's steps. If it is shared, the stepper has no filter.
func NewFlood(stepper *Stepper, counting, shared bool, profile *flow.Profile) *Flood {
	w := stepper.worker
	f := &Flood{worker: w, counting: counting, shared: shared, account: w.NewAccount(profile), tables: w.NewAccount(profile)}
	f.seen.Shift, f.lanes = 6, []*floodLane{f.newLane(stepper)}
	return f
}

func (f *Flood) newLane(stepper *Stepper) *floodLane {
	l := &floodLane{flood: f, stepper: stepper, tables: f.tables.Sibling(), reached: PerNode[uint64]{Shift: 6}}
	l.mark, l.test = l.markEach, l.testEach
	return l
}

// Start makes the first level of some nodes, each once.
func (f *Flood) Start(roots []int64) error {
	f.forget()
	for _, root := range roots {
		seen, err := f.seen.Array(f.worker.Run, value.VID(root).Partition(), f.tables)
		if err != nil {
			return err
		}
		if offset := uint32(root); bitAt(seen, offset) == 0 {
			seen[offset>>6] |= 1 << (offset & 63)
			f.found = append(f.found, root)
		}
	}
	f.Level, f.Counts, f.Depth = f.found, f.Counts[:0], 0
	for i := 0; f.counting && i < len(f.Level); i++ {
		f.Counts = append(f.Counts, 1)
	}
	return nil
}

// forget leaves every array zero.
func (f *Flood) forget() {
	all := f.unfinished || f.isLarge(len(f.found)/wordsPerNode)
	if all {
		f.seen.Clear()
	} else {
		f.unsee(f.found)
	}
	for _, l := range f.lanes {
		switch {
		case l == nil:
		case all:
			l.reached.Clear()
			l.paths.Clear()
		case f.counting:
			for _, node := range f.found {
				if paths := l.paths.Peek(value.VID(node).Partition()); int(uint32(node)) < len(paths) {
					paths[uint32(node)] = 0
				}
			}
		}
	}
	f.found, f.unfinished = f.found[:0], false
}

func (f *Flood) unsee(nodes []int64) {
	for _, node := range nodes {
		f.seen.Arrays[value.VID(node).Partition()][uint32(node)>>6] &^= 1 << (node & 63)
	}
}

// FindRootsAgain, called after Start, lets later levels hold the roots that a walk comes to.
func (f *Flood) FindRootsAgain() { f.unsee(f.Level) }

// Has reports whether a node has been found.
func (f *Flood) Has(node int64) bool {
	return bitAt(f.seen.Peek(value.VID(node).Partition()), uint32(node)) != 0
}

func (f *Flood) isLarge(nodes int) bool {
	words := 0
	for _, seen := range f.seen.Arrays {
		words += len(seen)
	}
	return nodes > f.worker.BatchRows/32 && nodes*wordsPerNode >= words
}

// Grow goes on to the next level, which is empty once there is nothing more to find.
func (f *Flood) Grow() (err error) {
	start := len(f.found)
	if f.unfinished = true; f.isLarge(len(f.Level)) {
		err = f.growByMarks()
	} else {
		err = f.lanes[0].take(0, len(f.Level), f.lanes[0].test)
	}
	if err != nil {
		return err
	}
	f.Level, f.Depth, f.unfinished = f.found[start:], f.Depth+1, false
	if f.counting {
		f.Counts = batch.Resize(f.Counts, len(f.Level))
		if f.shared && len(f.Level) > f.worker.StretchRows() {
			err = flow.ShareLookups(f.worker, len(f.Level), f.sumPaths)
		} else {
			err = f.sumPaths(f.worker, nil, 0, len(f.Level))
		}
	}
	return cmp.Or(err, f.account.Set(flow.GrowthFactor*8*int64(len(f.found)+len(f.Counts))))
}

func (f *Flood) growByMarks() error {
	size, lanes := max(f.worker.BatchRows/4, 1), 1
	if f.shared {
		lanes = max(1, min(f.worker.Options.Threads, len(f.Level)/(2*size)))
	}
	for len(f.lanes) < lanes {
		f.lanes = append(f.lanes, nil)
	}
	var next, helpers atomic.Int64
	var halt atomic.Bool
	if err := f.worker.Team(lanes, &halt, func(own *flow.Worker) error {
		l := f.lanes[0]
		if own != f.worker {
			lane := &f.lanes[helpers.Add(1)]
			if *lane == nil {
				*lane = f.newLane(NewStepper(own, l.stepper.finder.step, nil))
			}
			l = *lane
			l.stepper.worker = own
		}
		for {
			from := int(next.Add(int64(size))) - size
			if from >= len(f.Level) || halt.Load() {
				return nil
			}
			if err := l.take(from, min(from+size, len(f.Level)), l.mark); err != nil {
				return err
			}
		}
	}); err != nil {
		return err
	}
	return f.collect(f.lanes[:lanes])
}

// collect adds the nodes that lanes have marked and that are new, and takes the marks away.
func (f *Flood) collect(lanes []*floodLane) error {
	partitions := 0
	for _, l := range lanes {
		partitions = max(partitions, len(l.reached.Arrays))
	}
	for i := range partitions {
		partition := value.LabelID(i)
		var reached []uint64
		for _, l := range lanes {
			marks := l.reached.Peek(partition)
			if len(marks) > len(reached) {
				marks, reached = reached, marks
			}
			for at, word := range marks {
				reached[at] |= word
			}
			clear(marks)
		}
		if reached == nil {
			continue
		}
		seen, err := f.seen.Array(f.worker.Run, partition, f.tables)
		if err != nil {
			return err
		}
		f.found = appendFresh(f.found, reached[:min(len(reached), len(seen))], seen, int64(value.MakeVID(partition, 0)))
		clear(reached)
	}
	return nil
}

// appendFresh appends the nodes that are reached and not seen, and sees them.
func appendFresh(nodes []int64, reached, seen []uint64, base int64) []int64 {
	for at, word := range reached {
		fresh := word &^ seen[at]
		for seen[at] |= word; fresh != 0; fresh &= fresh - 1 {
			nodes = append(nodes, base|int64(at<<6+bits.TrailingZeros64(fresh)))
		}
	}
	return nodes
}

// sumPaths sets some of Counts. What has been added for a node of an earlier level is never read.
func (f *Flood) sumPaths(_ *flow.Worker, _ *struct{}, from, to int) error {
	counts := f.Counts[from:to]
	clear(counts)
	for _, l := range f.lanes {
		for i := 0; l != nil && i < len(counts); i++ {
			node := value.VID(f.Level[from+i])
			if paths := l.paths.Peek(node.Partition()); int(node.Offset()) < len(paths) {
				counts[i] = min(counts[i]+paths[node.Offset()], MostPaths)
			}
		}
	}
	return nil
}

// take visits the edges of some of the level's nodes.
func (l *floodLane) take(from, to int, visit func(*Source, Span)) error {
	if l.err = nil; l.flood.counting {
		l.counts = l.flood.Counts[from:to]
	}
	err := l.stepper.Each(l.flood.Level[from:to], visit)
	return cmp.Or(err, l.err)
}

func (l *floodLane) markEach(source *Source, span Span) {
	nbrs := source.Nbrs[span.Lo:span.Hi]
	reached := arrayFor(l, &l.reached, source, nbrs)
	if reached == nil {
		return
	}
	if !l.flood.counting {
		for _, nbr := range nbrs {
			reached[nbr>>6] |= 1 << (nbr & 63)
		}
	} else if paths, count := arrayFor(l, &l.paths, source, nbrs), l.counts[span.Row]; paths != nil {
		for _, nbr := range nbrs {
			reached[nbr>>6] |= 1 << (nbr & 63)
			paths[nbr] = min(paths[nbr]+count, MostPaths)
		}
	}
}

func (l *floodLane) testEach(source *Source, span Span) {
	f, nbrs, base := l.flood, source.Nbrs[span.Lo:span.Hi], source.NodeBase
	seen := arrayFor(l, &f.seen, source, nbrs)
	if seen == nil {
		return
	}
	n := len(f.found)
	found := slices.Grow(f.found, len(nbrs)+1)[:n+len(nbrs)+1]
	for _, nbr := range nbrs {
		word := seen[nbr>>6]
		found[n], seen[nbr>>6] = base|int64(nbr), word|1<<(nbr&63)
		n += int(^word >> (nbr & 63) & 1)
	}
	if f.found = found[:n]; f.counting {
		l.addPaths(source, nbrs, span.Row)
	}
}

func (l *floodLane) addPaths(source *Source, nbrs []uint32, row int32) {
	if paths, count := arrayFor(l, &l.paths, source, nbrs), l.counts[row]; paths != nil {
		for _, nbr := range nbrs {
			paths[nbr] = min(paths[nbr]+count, MostPaths)
		}
	}
}

// arrayFor returns the array that has a place for each of a list's nodes, or nil if the lane has failed.
func arrayFor[T int64 | uint64](l *floodLane, arrays *PerNode[T], source *Source, nbrs []uint32) []T {
	partition := value.VID(source.NodeBase).Partition()
	array := arrays.Peek(partition)
	if int(nbrs[len(nbrs)-1]>>arrays.Shift) < len(array) {
		return array
	}
	array, err := arrays.Array(l.flood.worker.Run, partition, l.tables)
	l.err = cmp.Or(l.err, err)
	return array
}
