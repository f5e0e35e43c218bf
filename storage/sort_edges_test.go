package storage

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/internal/fanout"
)

func TestEdgesAreSortedStably(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i, c := range []struct{ edges, low, span uint32 }{
		{1, 7, 1}, {2, 0, math.MaxUint32}, {500, 0, 90}, {500, 3, 1 << 30}, {cachedEdges + 1, 9, 1}, {cachedEdges + 1, 5, 7},
		{cachedEdges + 1, 0, math.MaxUint32}, {4*cachedEdges + 1, 0, 1025}, {4*cachedEdges + 9, math.MaxUint32 - 300_000, 300_000},
	} {
		edges := make([]loadedEdge, c.edges)
		for j := range edges {
			edges[j] = loadedEdge{c.low + r.Uint32N(c.span), c.low + r.Uint32N(c.span), r.Uint32()}
		}
		for _, by := range []Direction{Outgoing, Incoming} {
			want := slices.Clone(edges)
			for j := 0; by == Incoming && j < len(want); j++ {
				want[j][arrival] = uint32(j)
			}
			slices.SortStableFunc(want, func(a, b loadedEdge) int {
				return cmp.Or(cmp.Compare(a[by], b[by]), cmp.Compare(a[Incoming], b[Incoming]))
			})
			got, job := make([]loadedEdge, len(edges)), fanout.Job{Context: t.Context(), Workers: 1 + i%3}
			err := sortEdges(job, got, [][]loadedEdge{edges[:len(edges)/3], edges[len(edges)/3:]}, by)
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%+v by end %d: the edges are out of order, with the error %v", c, by, err)
			}
		}
	}
}
