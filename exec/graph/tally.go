package graph

import (
	"math/bits"

	"github.com/uniq-db/uniq/exec/flow"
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

// samePartition returns where the run of ids in the partition of ids[from] ends.
func samePartition(ids []int64, from int) int {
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
		end = samePartition(ids, from)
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
func (t *Tally) Merge(r *flow.Run, other *Tally, account *flow.Account) error {
	if !other.used {
		return nil
	}
	t.used = true
	for partition, set := range other.present.Arrays {
		own, err := t.present.Array(r, value.LabelID(partition), account)
		if err != nil {
			return err
		}
		for i, word := range set[:min(len(set), len(own))] {
			own[i] |= word
		}
	}
	var signs int64
	for partition, sums := range other.weights.Arrays {
		if sums == nil {
			continue
		}
		own, err := t.weights.Array(r, value.LabelID(partition), account)
		if err != nil {
			return err
		}
		for i, sum := range sums[:min(len(sums), len(own))] {
			own[i] += sum
			signs |= own[i]
		}
	}
	if signs < 0 {
		return value.ErrOverflow
	}
	return nil
}

// Lookup sets dst[i] to the weight of node i of a Node vector: 0 if it is absent or null, and
// 1 for the nodes of a tally that is not weighted.
func (t *Tally) Lookup(nodes *batch.Vector, dst []int64) {
	ids := nodes.Ints
	for end := 0; end < len(ids); {
		from := end
		end = samePartition(ids, from)
		partition, run, out := value.VID(ids[from]).Partition(), ids[from:end], dst[from:end]
		if t.weighted {
			sums := t.weights.Peek(partition)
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

// Each calls visit with the nodes in order of id, about size at a time, and with their weights
// if the tally has any.
func (t *Tally) Each(size int, visit func(ids, weights []int64) error) error {
	if !t.used {
		return nil
	}
	var ids, weights []int64
	flush := func(least int) error {
		if len(ids) < least {
			return nil
		}
		err := visit(ids, weights)
		ids, weights = ids[:0], weights[:0]
		return err
	}
	for partition, set := range t.present.Arrays {
		base := int64(value.MakeVID(value.LabelID(partition), 0))
		for i, word := range set {
			for ; word != 0; word &= word - 1 {
				ids = append(ids, base+int64(i*64+bits.TrailingZeros64(word)))
			}
			if err := flush(size); err != nil {
				return err
			}
		}
	}
	for partition, sums := range t.weights.Arrays {
		base := int64(value.MakeVID(value.LabelID(partition), 0))
		for from := 0; from < len(sums); from += size {
			piece, n := sums[from:min(from+size, len(sums))], len(ids)
			ids, weights = append(ids, piece...), append(weights, piece...)
			for i, sum := range piece {
				ids[n], weights[n] = base+int64(from+i), sum
				n += flow.Bit(sum != 0)
			}
			ids, weights = ids[:n], weights[:n]
			if err := flush((size + 1) / 2); err != nil {
				return err
			}
		}
	}
	return flush(1)
}
