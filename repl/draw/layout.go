package draw

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/layout"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/spatial/r2"
)

// spacing is the usual distance between neighbouring nodes, in pixels.
const spacing = 140

// layout returns a place for each node. It is the same on every run. Each connected part is laid
// out by forces, and the parts are set in rows, the largest first.
func (g *Graph) layout(ctx context.Context) ([]r2.Vec, error) {
	places := make([]r2.Vec, len(g.nodes))
	parts := g.parts()
	sizes, area := make([]r2.Vec, len(parts)), 0.0
	for i, p := range parts {
		if err := p.arrange(ctx, places); err != nil {
			return nil, err
		}
		sizes[i] = p.moveToOrigin(places)
		area += sizes[i].X * sizes[i].Y
	}
	var corner r2.Vec
	var rowHeight float64
	for i, p := range parts {
		if corner.X > 0 && corner.X+sizes[i].X > 1.4*math.Sqrt(area) {
			corner, rowHeight = r2.Vec{Y: corner.Y + rowHeight}, 0
		}
		for _, n := range p.members {
			places[n.ID()] = r2.Add(places[n.ID()], corner)
		}
		corner.X += sizes[i].X
		rowHeight = max(rowHeight, sizes[i].Y)
	}
	return places, nil
}

// part is a connected part of a graph, whose nodes and neighbours come in a fixed order.
type part struct {
	*simple.UndirectedGraph
	members    []graph.Node
	neighbours [][]graph.Node
}

func (p part) Nodes() graph.Nodes        { return iterator.NewOrderedNodes(p.members) }
func (p part) From(id int64) graph.Nodes { return iterator.NewOrderedNodes(p.neighbours[id]) }

// Weight loosens the springs between busy nodes, which would otherwise huddle.
func (p part) Weight(a, b int64) (float64, bool) {
	return 1 / float64(min(len(p.neighbours[a]), len(p.neighbours[b]))), true
}

func (p part) WeightedEdge(a, b int64) graph.WeightedEdge {
	weight, _ := p.Weight(a, b)
	return simple.WeightedEdge{F: simple.Node(a), T: simple.Node(b), W: weight}
}

func (g *Graph) parts() []part {
	whole := simple.NewUndirectedGraph()
	neighbours := make([][]graph.Node, len(g.nodes))
	for _, e := range g.edges {
		if from, to := simple.Node(e.from), simple.Node(e.to); from != to && !whole.HasEdgeBetween(from.ID(), to.ID()) {
			whole.SetEdge(simple.Edge{F: from, T: to})
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
		}
	}
	var parts []part
	seen := make([]bool, len(g.nodes))
	for start := range g.nodes {
		if seen[start] {
			continue
		}
		seen[start] = true
		members := []graph.Node{simple.Node(start)}
		for i := 0; i < len(members); i++ {
			for _, next := range neighbours[members[i].ID()] {
				if !seen[next.ID()] {
					seen[next.ID()] = true
					members = append(members, next)
				}
			}
		}
		parts = append(parts, part{whole, members, neighbours})
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(len(b.members), len(a.members)) })
	return parts
}

// arrange runs Eades's spring embedder. All nodes start in one small square, where they repel
// each other violently, so its steps begin tiny. They grow to what the stiffest springs bear.
func (p part) arrange(ctx context.Context, places []r2.Vec) error {
	n := len(p.members)
	if n == 1 {
		return nil
	}
	stiffest := 0.0
	for _, member := range p.members {
		stiffness := 0.0
		for _, other := range p.neighbours[member.ID()] {
			weight, _ := p.Weight(member.ID(), other.ID())
			stiffness += weight
		}
		stiffest = max(stiffest, stiffness)
	}
	steps := min(max(300_000/n, 60), 1000)
	eades := layout.EadesR2{Updates: steps, Repulsion: 4, Theta: 0.7, Src: rand.NewPCG(1, 2)}
	optimizer := layout.NewOptimizerR2(p, eades.Update)
	for step := range steps {
		warmth := min(1, float64(step)/40)
		eades.Rate = 0.12 / stiffest * math.Pow(1e-3/float64(n), 1-warmth)
		if err := ctx.Err(); err != nil {
			return err
		}
		if !optimizer.Update() {
			break
		}
	}
	for _, member := range p.members {
		places[member.ID()] = optimizer.Coord2(member.ID())
	}
	scale, level := spacing/p.typicalGap(places), r2.NewRotation(-p.slope(places), r2.Vec{})
	for _, member := range p.members {
		places[member.ID()] = r2.Scale(scale, level.Rotate(places[member.ID()]))
	}
	return nil
}

// slope returns the angle of the part's long axis, which should lie level on a wide screen.
func (p part) slope(places []r2.Vec) float64 {
	var centre r2.Vec
	for _, member := range p.members {
		centre = r2.Add(centre, r2.Scale(1/float64(len(p.members)), places[member.ID()]))
	}
	var wider, skew float64
	for _, member := range p.members {
		at := r2.Sub(places[member.ID()], centre)
		wider, skew = wider+at.X*at.X-at.Y*at.Y, skew+2*at.X*at.Y
	}
	return math.Atan2(skew, wider) / 2
}

// typicalGap returns the median distance from a node to the nearest other, over a sample.
func (p part) typicalGap(places []r2.Vec) float64 {
	var gaps []float64
	for i := 0; i < len(p.members); i += len(p.members)/200 + 1 {
		gap := math.Inf(1)
		for j, other := range p.members {
			if j != i {
				gap = min(gap, r2.Norm(r2.Sub(places[p.members[i].ID()], places[other.ID()])))
			}
		}
		gaps = append(gaps, gap)
	}
	slices.Sort(gaps)
	return max(gaps[len(gaps)/2], 1e-9)
}

// moveToOrigin puts the part's top left corner at the origin, and returns the room that it takes.
func (p part) moveToOrigin(places []r2.Vec) r2.Vec {
	low := places[p.members[0].ID()]
	high := low
	for _, member := range p.members {
		at := places[member.ID()]
		low, high = r2.Vec{X: min(low.X, at.X), Y: min(low.Y, at.Y)}, r2.Vec{X: max(high.X, at.X), Y: max(high.Y, at.Y)}
	}
	for _, member := range p.members {
		places[member.ID()] = r2.Sub(places[member.ID()], low)
	}
	return r2.Add(r2.Sub(high, low), r2.Vec{X: 1.2 * spacing, Y: 0.8 * spacing})
}
