package prefetch

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestOnlyScatteredPlacesAreFetched(t *testing.T) {
	places := func(n int, place func(i int) int) []int32 {
		all := make([]int32, n)
		for i := range all {
			all[i] = int32(place(i))
		}
		return all
	}
	for name, c := range map[string]struct {
		places []int32
		want   bool
	}{
		"in order":   {places(100, func(i int) int { return 5000 + 3*i }), false},
		"the same":   {places(100, func(int) int { return 7 }), false},
		"far apart":  {places(100, func(i int) int { return 20 * i }), true},
		"falling":    {places(100, func(i int) int { return 5000 - i }), true},
		"there back": {places(100, func(i int) int { return 1000 * min(i, 99-i) }), true},
		"few":        {places(fewest-1, func(i int) int { return 1000 * i }), false},
		"too many":   {places(most+1, func(i int) int { return 1000 * i }), false},
	} {
		if got := areScattered(c.places, 8); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

// A fault would end the test.
func TestAnyPlaceMayBeFetchedAndNothingChanges(t *testing.T) {
	type group struct {
		before int
		items  []uint64
	}
	type span struct {
		group int32
		from  uint32
	}
	r, table := rand.New(rand.NewPCG(1, 2)), make([]uint64, cachedBytes)
	groups := []group{{1, table}, {2, nil}, {3, table[:1]}}
	ids, hashes, spans, texts := []int64{0, math.MaxInt64}, []uint64{math.MaxUint64}, []span{{-1, 0}}, []string{"", "a"}
	for i := range 100 {
		ids, hashes = append(ids, r.Int64()>>(i%64)), append(hashes, r.Uint64())
		spans, texts = append(spans, span{int32(i % 5), r.Uint32()}), append(texts, strings.Repeat("x", i*i))
	}
	before := slices.Clone(ids)
	At(table, ids)
	InGroups(groups, &groups[0].items, ids, 20)
	Lists(groups, &groups[0].items, spans, &spans[0].group, &spans[0].from, 7)
	Hashed(table, hashes)
	Texts(texts)
	if !slices.Equal(ids, before) || slices.Max(table) != 0 {
		t.Error("fetching has changed memory")
	}
}
