package graph

import (
	"math/bits"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
)

// offsets returns how many a partition's array covers.
func (t *Tally) offsets(partition int) int {
	return 64*len(t.present.Peek(value.LabelID(partition))) + len(t.weights.Peek(value.LabelID(partition)))
}

func (t *Tally) partitions() int { return len(t.present.Arrays) + len(t.weights.Arrays) }

// Places cuts the nodes, in order of id, into places that have about one each, and counts those.
// It comes between the last change and Read.
func (t *Tally) Places() (places int) {
	if !t.used {
		return 0
	}
	// A sample of the weights will do. Its step is odd, to keep out of step with a pattern.
	const step = 15
	offsets, found := 0, 0
	for partition := range t.partitions() {
		offsets += t.offsets(partition)
		for _, word := range t.present.Peek(value.LabelID(partition)) {
			found += bits.OnesCount64(word)
		}
		for sums, i := t.weights.Peek(value.LabelID(partition)), 0; i < len(sums); i += step {
			found += step * flow.Bit(sums[i] != 0)
		}
	}
	t.stride = min(max(offsets/max(found, 1), 1), flow.PieceRows)
	for partition := range t.partitions() {
		places += (t.offsets(partition) + t.stride - 1) / t.stride
	}
	return places
}

// TallyReader holds the nodes that one worker has read, and their weights if the tally has any.
type TallyReader struct {
	IDs, Weights []int64
}

// Read fills r from the places from one up to another. It stops early once it has about size nodes,
// and returns where.
func (t *Tally) Read(r *TallyReader, from, to, size int) int {
	r.IDs, r.Weights = r.IDs[:0], r.Weights[:0]
	partition, first := 0, 0
	for from < to && len(r.IDs) < size {
		offsets := t.offsets(partition)
		end := first + (offsets+t.stride-1)/t.stride
		if from >= end {
			partition, first = partition+1, end
			continue
		}
		next := min(to, end, from+max(size/t.stride, 1))
		t.read(r, value.LabelID(partition), (from-first)*t.stride, min((next-first)*t.stride, offsets))
		from = next
	}
	return from
}

func (t *Tally) read(r *TallyReader, partition value.LabelID, from, to int) {
	base := int64(value.MakeVID(partition, 0))
	if t.weighted {
		sums, n := t.weights.Peek(partition)[from:to], len(r.IDs)
		ids, weights := append(r.IDs, sums...), append(r.Weights, sums...)
		for i, sum := range sums {
			ids[n], weights[n] = base+int64(from+i), sum
			n += flow.Bit(sum != 0)
		}
		r.IDs, r.Weights = ids[:n], weights[:n]
		return
	}
	for set := t.present.Peek(partition); from < to; from = from&^63 + 64 {
		word := set[from/64] >> (from & 63) & (1<<min(to-from, 64) - 1)
		for ; word != 0; word &= word - 1 {
			r.IDs = append(r.IDs, base+int64(from+bits.TrailingZeros64(word)))
		}
	}
}
