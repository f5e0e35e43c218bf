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
	r, pool := rand.New(rand.NewPCG(1, 1)), &pagePool{}
	for i, c := range []struct {
		edges, low, span uint32
		shift            uint
	}{
		{1, 7, 1, 16}, {2, 0, math.MaxUint32, 16}, {500, 0, 90, 2}, {500, 3, 1 << 20, 16}, {cachedEdges + 1, 9, 1, 16}, {cachedEdges + 1, 5, 7, 2},
		{4*cachedEdges + 1, 0, 1025, 8}, {4*cachedEdges + 9, math.MaxUint32 - 300_000, 300_001, 16}, {waveEdges + cachedEdges, 0, 1 << 20, 16},
	} {
		edges, spans := make([]loadedEdge, c.edges), [2]endSpan{{c.low, c.low + c.span - 1}, {c.low, c.low + c.span - 1}}
		for j := range edges {
			edges[j] = loadedEdge{c.low + r.Uint32N(c.span), c.low + r.Uint32N(c.span), uint32(j)}
		}
		for _, near := range []Direction{Outgoing, Incoming} {
			want := slices.SortedFunc(slices.Values(edges), func(a, b loadedEdge) int {
				return cmp.Or(cmp.Compare(a[near], b[near]), cmp.Compare(a[Incoming], b[Incoming]), cmp.Compare(a[edgeNumber], b[edgeNumber]))
			})
			var arrived edgePages
			for _, edge := range edges {
				arrived.makeRoom(pool)
				arrived.add(edge[Outgoing], edge[Incoming], edge[edgeNumber])
			}
			job := fanout.Job{Context: t.Context(), Workers: 1 + i%3}
			buckets := newEdgeBuckets(near, spans, len(edges), job.Workers, c.shift, pool)
			var got []loadedEdge
			err := cmp.Or(buckets.dealPages(job, arrived.drain(nil)), buckets.sort(job, near == Incoming, func(g *sortedGroup) error {
				if int(g.before) != len(got) {
					t.Errorf("%+v by end %d: a group follows %d edges, and counts %d", c, near, len(got), g.before)
				}
				got = appendSorted(got, g, near)
				return nil
			}))
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%+v by end %d: the edges are out of order, with the error %v", c, near, err)
			}
			if len(pool.free) != pool.made {
				t.Errorf("%+v by end %d: %d of %d pages came back", c, near, len(pool.free), pool.made)
			}
		}
	}
}

func appendSorted(edges []loadedEdge, g *sortedGroup, near Direction) []loadedEdge {
	for row := range uint32(g.rows) {
		for at := g.offsets[row]; at < g.offsets[row+1]; at++ {
			edge := loadedEdge{edgeNumber: g.numbers[at]}
			edge[near], edge[1-near] = g.start+row, g.nbrs[at]
			edges = append(edges, edge)
		}
	}
	return edges
}
