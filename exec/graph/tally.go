package graph

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Tally is a set of nodes, with a weight for each if it is weighted.
type Tally struct {
	weighted bool
	present  PerNode[uint64]
	weights  PerNode[int64]
	used     bool
	// stride is how many offsets make a place.
	stride int
}

// NewTally returns an empty tally.
func NewTally(weighted bool) *Tally {
	return &Tally{weighted: weighted, present: PerNode[uint64]{Shift: 6}}
}

// Reset empties the tally.
func (t *Tally) Reset() {
	if t.used {
		t.present.Clear()
		t.weights.Clear()
		t.used = false
	}
}

// SamePartition returns where the run of ids in the partition of ids[from] ends.
func SamePartition(ids []int64, from int) int {
	if from == 0 && wide.DifferingBits(ids)>>value.OffsetBits == 0 {
		return len(ids)
	}
	end := from + 1
	for end < len(ids) && (ids[end]^ids[from])>>value.OffsetBits == 0 {
		end++
	}
	return end
}

// Add takes in nodes, none null, each with its weight, or with 1 if there are no weights.
func (t *Tally) Add(r *flow.Run, ids, weights []int64, account *flow.Account) error {
	t.used = true
	for end := 0; end < len(ids); {
		from := end
		end = SamePartition(ids, from)
		partition, run := value.VID(ids[from]).Partition(), ids[from:end]
		if !t.weighted {
			set, err := t.present.Array(r, partition, account)
			if err != nil {
				return err
			}
			for _, id := range run {
				set[uint32(id)>>6] |= 1 << (id & 63)
			}
			continue
		}
		sums, err := t.weights.Array(r, partition, account)
		if err != nil {
			return err
		}
		prefetch.At(sums, run)
		var signs int64
		for i, id := range run {
			weight := int64(1)
			if len(weights) > 0 {
				weight = weights[from+i]
			}
			sums[uint32(id)] += weight
			signs |= sums[uint32(id)]
		}
		if signs < 0 {
			return value.ErrOverflow
		}
	}
	return nil
}

// Merge takes in another tally.
func (t *Tally) Merge(w *flow.Worker, other *Tally, account *flow.Account) error {
	if !other.used {
		return nil
	}
	t.used = true
	err := mergeArrays(w, &t.present, &other.present, account, func(own, set []uint64) error {
		for i, word := range set {
			own[i] |= word
		}
		return nil
	})
	if err != nil {
		return err
	}
	return mergeArrays(w, &t.weights, &other.weights, account, func(own, sums []int64) error {
		var signs int64
		for i, sum := range sums {
			own[i] += sum
			signs |= own[i]
		}
		if signs < 0 {
			return value.ErrOverflow
		}
		return nil
	})
}

func mergeArrays[T int64 | uint64](w *flow.Worker, p, other *PerNode[T], account *flow.Account, merge func(own, more []T) error) error {
	for partition, more := range other.Arrays {
		if more == nil {
			continue
		}
		own, err := p.Array(w.Run, value.LabelID(partition), account)
		if err == nil {
			err = flow.ShareRows(w, min(len(own), len(more)), func(_ *flow.Worker, _ *struct{}, from, to int) error {
				return merge(own[from:to], more[from:to])
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Lookup sets dst[i] to the weight of node i of a Node vector: 0 if it is absent or null, and
// 1 for the nodes of a tally that is not weighted.
func (t *Tally) Lookup(nodes *batch.Vector, dst []int64) {
	ids := nodes.Ints
	for end := 0; end < len(ids); {
		from := end
		end = SamePartition(ids, from)
		partition, run, out := value.VID(ids[from]).Partition(), ids[from:end], dst[from:end]
		if t.weighted {
			sums := t.weights.Peek(partition)
			prefetch.At(sums, run)
			for i, id := range run {
				if out[i] = 0; int(uint32(id)) < len(sums) {
					out[i] = sums[uint32(id)]
				}
			}
			continue
		}
		set := t.present.Peek(partition)
		for i, id := range run {
			out[i] = int64(bitAt(set, uint32(id)))
		}
	}
	for i, null := range nodes.Nulls {
		if null {
			dst[i] = 0
		}
	}
}
