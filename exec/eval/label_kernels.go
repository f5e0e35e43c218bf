package eval

import (
	"encoding/binary"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// mostLabelSets bounds the combinations of labels that a labelLister remembers from one batch to the next.
const mostLabelSets = 1 << 10

// labelLister is labels(). It makes one list for each combination that it meets.
type labelLister struct {
	run     *flow.Run
	catalog *schema.Catalog
	// numbers has the place of each combination in lists, by the bytes of its labels.
	numbers map[string]int64
	lists   *batch.Lists
	names   []string
	starts  []int32
	// shared has, by partition, what this batch has shown: 0 for nothing, 1 if its nodes differ, or 2 more than the place of their list.
	shared []int64
	labels []value.LabelID
	key    []byte
}

func (l *labelLister) compute(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v, catalog := args[0], l.run.Snapshot.Catalog()
	if v.Kind != batch.Node || !areReadTogether(l.run, v) {
		return false, nil
	}
	if catalog != l.catalog || len(l.numbers) > mostLabelSets {
		l.catalog, l.numbers, l.names, l.starts = catalog, map[string]int64{}, nil, []int32{0}
	}
	known, same := len(l.numbers), true
	out.Reset(batch.List, v.N)
	clear(l.shared)
	for i, id := range v.Ints {
		node := value.VID(id)
		if at := int(node.Partition()); at < len(l.shared) && l.shared[at] > 1 {
			out.Ints[i] = l.shared[at] - 2
		} else {
			out.Ints[i] = l.numberOf(node)
		}
		same = same && out.Ints[i] == out.Ints[0]
	}
	if len(l.numbers) > known {
		items := batch.Vector{Kind: batch.String, N: len(l.names), Strs: slices.Clip(l.names)}
		l.lists = batch.NewLists(&items, items.Bytes(), slices.Clip(l.starts))
	}
	out.Lists, out.Const = l.lists, same
	return true, nil
}

// numberOf returns the place of a node's list, and notes whether all of its partition share that.
func (l *labelLister) numberOf(node value.VID) int64 {
	snapshot, partition := l.run.Snapshot, node.Partition()
	l.labels, l.key = snapshot.AppendLabels(l.labels[:0], node), l.key[:0]
	for _, label := range l.labels {
		l.key = binary.LittleEndian.AppendUint16(l.key, uint16(label))
	}
	number, known := l.numbers[string(l.key)]
	if !known {
		for _, label := range l.labels {
			l.names = append(l.names, l.catalog.LabelName(label))
		}
		number, l.starts = int64(len(l.numbers)), append(l.starts, int32(len(l.names)))
		l.numbers[string(l.key)] = number
	}
	l.shared = append(l.shared, make([]int64, max(0, int(partition)+1-len(l.shared)))...)
	if l.shared[partition] == 0 {
		if l.shared[partition] = 1; snapshot.HasUniformLabels(partition) {
			l.shared[partition] = 2 + number
		}
	}
	return number
}
