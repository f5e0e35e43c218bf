package cow

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVersionsMatchPlainMaps(t *testing.T) {
	type version struct {
		m     Map[int]
		want  map[uint32]int
		epoch Epoch
	}
	rng := rand.New(rand.NewPCG(1, 2))
	randomKey := func() uint32 { return rng.Uint32() >> []int{0, 18, 24, 28}[rng.IntN(4)] }
	now := version{want: map[uint32]int{}}
	var kept []version
	for range 60 {
		before, edited := now.epoch, map[uint32]bool{}
		now.epoch = NewEpoch()
		for range 40 {
			key := randomKey()
			if edited[key] = rng.IntN(3) != 0; edited[key] {
				now.want[key] = rng.Int()
				*now.m.Edit(now.epoch, key) = now.want[key]
			} else {
				delete(now.want, key)
				now.m.Delete(now.epoch, key)
			}
		}
		recent := now.m.Since(before)
		for key, set := range edited {
			if set && recent.Get(key) != now.want[key] {
				t.Fatalf("Since lost key %d", key)
			}
		}
		if none := now.m.Since(now.epoch); none.Len() != 0 || recent.Len() != len(maps.Collect(recent.All())) {
			t.Fatal("Since miscounts")
		}
		kept = append(kept, version{now.m, maps.Clone(now.want), now.epoch})
	}
	for _, v := range kept {
		if !maps.Equal(maps.Collect(v.m.All()), v.want) || v.m.Len() != len(v.want) {
			t.Fatalf("version %d changed", v.epoch)
		}
		first, last := randomKey(), randomKey()
		if _, has := v.want[first]; has != (v.m.Find(first) != nil) {
			t.Fatalf("Find(%d) is wrong", first)
		}
		var got []uint32
		v.m.Each(first, last, func(key uint32, _ int) bool { got = append(got, key); return true })
		want := slices.DeleteFunc(slices.Sorted(maps.Keys(v.want)), func(k uint32) bool { return k < first || k > last })
		if !slices.Equal(got, want) {
			t.Fatalf("Each(%d, %d) = %v, want %v", first, last, got, want)
		}
	}
}
