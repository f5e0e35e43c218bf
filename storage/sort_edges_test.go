package storage

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEdgesAreSortedStablyByOneEnd(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i, c := range []struct{ edges, low, span uint32 }{
		{1, 7, 1}, {500, 0, 90}, {500, 3, 1 << 30},
		{cachedEdges + 1, 5, 1000}, {cachedEdges + 1, 0, 1025}, {cachedEdges + 9, math.MaxUint32 - 300_000, 300_000},
	} {
		by, renumber := Direction(i%2), i%3 != 1
		edges := make([]loadedEdge, c.edges)
		for j := range edges {
			edges[j] = loadedEdge{c.low + r.Uint32N(c.span), c.low + r.Uint32N(c.span), r.Uint32()}
		}
		blocks, want := [][]loadedEdge{edges[:len(edges)/3], edges[len(edges)/3:]}, slices.Clone(edges)
		for j := 0; renumber && j < len(want); j++ {
			blocks, want[j][arrival] = [][]loadedEdge{edges}, uint32(j)
		}
		slices.SortStableFunc(want, func(a, b loadedEdge) int { return cmp.Compare(a[by], b[by]) })
		got := make([]loadedEdge, len(edges))
		if sortEdges(got, blocks, by, renumber); !slices.Equal(got, want) {
			t.Errorf("%+v: the edges are out of order", c)
		}
	}
}
