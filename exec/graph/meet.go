package graph

import (
	"errors"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

// Work is in rough nanoseconds, of which reading one entry of a list takes one.
const (
	workLocate = 10 // finding a list, as one of many
	workSearch = 25 // finding a list on its own, or one entry in a list
)

const (
	meetingSlotBits = 12
	// maxMeetings bounds the memory of a meeter, which gives up where it would find more.
	maxMeetings = 1 << 17
)

var errTooMuchWork = errors.New("the walk would take longer than intersecting")

// meeter intersects for runs of rows that share one of their two nodes. It walks both steps from
// that node once, and looks for the other node of each row where the walk ends. So it never reads
// the lists of those other nodes, which may be hubs.
type meeter struct {
	out, back *Finder
	middle    *Lister

	// These are the arguments of meet.
	finder *Finder
	spans  []Span
	others []int64
	budget int

	// shared has the node of each run, and starts its first span and then their number.
	shared []int64
	starts []int32
	// slots and next chain the spans of the run that is loaded by their other nodes. They count from 1.
	slots  [1 << meetingSlotBits]int32
	next   []int32
	loaded int32
	// meetings holds a span's number and, below that, a position in it.
	meetings []uint64
}

// newMeeter returns a meeter for rows that share the node from which out starts.
func newMeeter(w *flow.Worker, out, other plan.Step) *meeter {
	m := &meeter{out: NewFinder(w.Run, out), back: NewFinder(w.Run, reversed(other))}
	m.middle = NewLister(w, NoEdge, m.walkBack)
	return m
}

// reversed returns the step that leads from where step ends to any node that can take it.
func reversed(step plan.Step) plan.Step {
	return plan.Step{Direction: step.Direction.Reverse(), Types: step.Types}
}

// meet appends to common what both nodes of their rows reach of f's spans. It fails with
// errTooMuchWork rather than do more than budget. The nodes must not be null.
func (m *meeter) meet(common []Span, f *Finder, spans []Span, shared, others []int64, budget int) ([]Span, error) {
	m.finder, m.spans, m.others, m.budget = f, spans, others, budget
	m.shared, m.starts, m.meetings = m.shared[:0], m.starts[:0], m.meetings[:0]
	for i, span := range spans {
		if i == 0 || shared[span.Row] != shared[spans[i-1].Row] {
			m.shared, m.starts = append(m.shared, shared[span.Row]), append(m.starts, int32(i))
		}
	}
	m.starts, m.next, m.loaded = append(m.starts, int32(len(spans))), slices.Grow(m.next[:0], len(spans))[:len(spans)], -1
	clear(m.slots[:])
	for from := 0; from < len(m.shared); {
		lists, next, err := m.out.Find(m.shared, nil, from)
		if err == nil {
			err = m.spend(workLocate * totalLength(lists))
		}
		if err == nil {
			err = m.middle.List(m.out.Sources, lists, m.shared)
		}
		if err != nil {
			return common, err
		}
		from = next
	}
	slices.Sort(m.meetings)
	for _, meeting := range slices.Compact(m.meetings) {
		span := spans[meeting>>32]
		span.Lo = uint32(meeting)
		common = append(common, f.Sources[span.Source].firstRun(span))
	}
	return common, nil
}

func totalLength(spans []Span) (total int) {
	for _, span := range spans {
		total += span.Len()
	}
	return total
}

func (m *meeter) spend(work int) error {
	if m.budget -= work; m.budget < 0 || len(m.meetings) > maxMeetings {
		return errTooMuchWork
	}
	return nil
}

func slotOf(offset uint32) uint32 { return offset * 2654435769 >> (32 - meetingSlotBits) }

// walkBack takes the second step from a batch of the nodes in the middle.
func (m *meeter) walkBack() error {
	nodes, runs := m.middle.Nodes.Ints, m.middle.Rows
	for from := 0; from < len(nodes); {
		lists, next, err := m.back.Find(nodes, nil, from)
		if err == nil {
			err = m.spend(totalLength(lists))
		}
		if err != nil {
			return err
		}
		m.back.Warm(lists)
		for _, list := range lists {
			if run := runs[list.Row]; run != m.loaded {
				m.load(run)
			}
			source := &m.back.Sources[list.Source]
			for _, nbr := range source.Nbrs[list.Lo:list.Hi] {
				if m.slots[slotOf(nbr)] == 0 {
					continue
				}
				if err := m.note(nodes[list.Row], source.NodeBase|int64(nbr)); err != nil {
					return err
				}
			}
		}
		from = next
	}
	return nil
}

func (m *meeter) load(run int32) {
	if m.loaded >= 0 {
		for _, span := range m.spans[m.starts[m.loaded]:m.starts[m.loaded+1]] {
			m.slots[slotOf(uint32(m.others[span.Row]))] = 0
		}
	}
	m.loaded = run
	for i := m.starts[run]; i < m.starts[run+1]; i++ {
		slot := &m.slots[slotOf(uint32(m.others[m.spans[i].Row]))]
		m.next[i], *slot = *slot, i+1
	}
}

// note records where middle is in the spans of the loaded rows that have the node other.
func (m *meeter) note(middle, other int64) error {
	work := 0
	for at := m.slots[slotOf(uint32(other))]; at != 0; at = m.next[at-1] {
		work += workLocate
		if span := m.spans[at-1]; m.others[span.Row] == other {
			work += workSearch
			if found := m.finder.narrow(span, middle); found.Len() > 0 {
				m.meetings = append(m.meetings, uint64(at-1)<<32|uint64(found.Lo))
			}
		}
	}
	return m.spend(work)
}
