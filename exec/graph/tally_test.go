package graph

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/value"
)

func TestTallyGivesEachNodeOnceHoweverItIsCut(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range 400 {
		tally := NewTally(i%2 == 0)
		tally.used = true
		var wantIDs, wantWeights []int64
		for partition := range 1 + r.IntN(4) {
			sums, rarity := make([]int64, 64*r.IntN(20)), 1<<r.IntN(9)
			set := make([]uint64, len(sums)/64)
			for offset := range sums {
				if r.IntN(rarity) == 0 {
					sums[offset] = 1 + r.Int64N(9)
					set[offset/64] |= 1 << (offset % 64)
					wantIDs, wantWeights = append(wantIDs, int64(value.MakeVID(value.LabelID(partition), uint32(offset)))), append(wantWeights, sums[offset])
				}
			}
			if tally.weighted {
				tally.weights.Arrays = append(tally.weights.Arrays, sums)
			} else {
				tally.present.Arrays, wantWeights = append(tally.present.Arrays, set), nil
			}
		}
		var reader TallyReader
		var ids, weights []int64
		for from, places := 0, tally.Places(); from < places; {
			from = tally.Read(&reader, from, min(from+1+r.IntN(200), places), 1+r.IntN(100))
			ids, weights = append(ids, reader.IDs...), append(weights, reader.Weights...)
		}
		if !slices.Equal(ids, wantIDs) || !slices.Equal(weights, wantWeights) {
			t.Fatalf("case %d: read %v with %v, want %v with %v", i, ids, weights, wantIDs, wantWeights)
		}
	}
}
