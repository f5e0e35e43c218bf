package reference

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/uniq-db/uniq/value"
)

// typ is what the generator knows of an expression. It keeps queries free of type errors, and of
// answers that depend on the order of rows.
type typ int

const (
	intT typ = iota
	stringT
	floatT // halves, so that sums are exact in any order
	numberT
	mixedT // any scalar, good only for comparing
	boolT
	dateT
	instantT
	listT // of integers
	nodeT
	edgeT
	pathT
	edgeListT
	bagT      // scalars in no fixed order
	shortestT // one of several paths, good only for its length
	nodeBagT
	documentT
	vectorT
)

var (
	labelNames = []string{"A", "B", "C"}
	typeNames  = []string{"R", "S", "T"}
	// keys has the property of each type. Every entity also starts with its own id.
	keys = map[typ]string{
		intT: "i", stringT: "s", floatT: "f", numberT: "n", mixedT: "m", boolT: "b", dateT: "d", instantT: "t",
		listT: "l", documentT: "doc", vectorT: "v",
	}

	ints    = []value.Value{value.Int(1), value.Int(0), value.Int(2), value.Int(3), value.Int(4), value.Int(7), value.Int(-1)}
	floats  = []value.Value{value.Float(1), value.Float(0.5), value.Float(2), value.Float(2.5), value.Float(-1.5), value.Float(0)}
	texts   = []value.Value{value.String("a"), value.String("ab"), value.String("b"), value.String(""), value.String("Ab"), value.String("bé"), value.String("abcdefghijklmnopq")}
	domains = map[typ][]value.Value{
		intT: ints, floatT: floats, stringT: texts, numberT: slices.Concat(ints, floats),
		boolT: {value.Bool(true), value.Bool(false)},
		dateT: {value.Date(19000), value.Date(19031), value.Date(19400), value.Date(-1)},
		instantT: {
			value.DateTime{Seconds: 1_641_600_000}, value.DateTime{Seconds: 1_644_364_799, Nanos: 5000}, value.DateTime{Seconds: -1},
			value.DateTime{Seconds: 1_641_600_000, Nanos: 1}, value.DateTime{Seconds: 1_641_600_000, Offset: -3600},
			value.DateTime{Seconds: 253_402_300_799}, value.LocalDateTime{Seconds: 1_641_600_000},
		},
		listT: {value.List{ints[0]}, value.List{}, value.List{ints[0], ints[2]}, value.List{ints[3], ints[1], ints[3]}},
		mixedT: slices.Concat(ints[:4], floats[:4], texts[:3], []value.Value{
			value.Bool(true), value.Date(19000), value.Int(1<<53 + 1), value.Float(1 << 53), value.Float(math.NaN()),
		}),
		vectorT: {value.Vector{1, 0.5}, value.Vector{2, 2.5}, value.Vector{-1.5, 1}, value.Vector{0, 0}, value.Vector{2.5, -1.5}, value.Vector{0.5, 2}},
		documentT: {
			value.Map{"x": ints[0], "t": value.List{ints[0], ints[2]}}, value.Map{"x": floats[0]}, value.Map{},
			value.Map{"x": texts[0], "t": value.List{}}, value.Map{"x": ints[2], "t": value.List{ints[2], nil, ints[2]}},
		},
	}
)

// randomGraph draws how untidy a graph is as well as its contents, since the planner takes
// short cuts where statistics show that there are no self-loops, nulls or second labels.
func randomGraph(r *rand.Rand) *graph {
	c := &choices{random: r}
	sometimes := func(percent int) int { return pick(c, 0, percent) }
	missing, unlabelled, second, loops, parallel, nan := sometimes(25), sometimes(15), sometimes(25), sometimes(12), sometimes(15), sometimes(8)
	labels, typedEnds, hub := labelNames[:pick(c, 1, 2, 3, 3)], c.chance(40), c.chance(25)
	// The later instants are stored in finer units, or boxed.
	closing, instants := sometimes(35), domains[instantT][:pick(c, 3, 4, 4, 5, 6, 7)]
	newEntity := func(id int, types ...typ) entity {
		e := entity{properties: value.Map{"id": value.Int(id)}}
		for _, t := range types {
			if t == floatT && c.chance(nan) {
				e.properties[keys[t]] = value.Float(math.NaN())
			} else if t == instantT && !c.chance(missing) {
				e.properties[keys[t]] = pick(c, instants...)
			} else if t != instantT && !c.chance(missing) {
				e.properties[keys[t]] = pick(c, domains[t]...)
			}
		}
		return e
	}
	g := new(graph)
	for id := range 1 + c.below([]int{5, 10, 20, 45, 300}[c.weighted(5, 7, 7, 6, 1)]) {
		n := newEntity(id, intT, stringT, floatT, numberT, mixedT, boolT, dateT, instantT, listT, documentT, vectorT)
		if !c.chance(unlabelled) {
			n.labels = []string{pick(c, labels...)}
			if c.chance(second) {
				n.labels = slices.Compact(append(n.labels, pick(c, labelNames...)))
			}
		}
		g.nodes = append(g.nodes, n)
	}
	ends := map[string][2]string{}
	for _, name := range typeNames {
		ends[name] = [2]string{pick(c, labels...), pick(c, labels...)}
	}
	wanted := len(g.nodes) * pick(c, 2, 3, 4, 6, max(2, 12-len(g.nodes)/3)) / 2
	for try := 0; len(g.edges) < wanted && try < 10*wanted; try++ {
		name, src, dst := typeNames[c.weighted(5, 3, 1)], c.below(len(g.nodes)), c.below(len(g.nodes))
		switch {
		case c.chance(loops):
			dst = src
		case len(g.edges) > 0 && c.chance(parallel):
			twin := pick(c, g.edges...)
			name, src, dst = twin.labels[0], int(twin.src), int(twin.dst)
		case len(g.edges) > 1 && c.chance(closing):
			// Joining the ends of two edges in a row makes a triangle.
			first := pick(c, g.edges...)
			if i := slices.IndexFunc(g.edges, func(e entity) bool { return e.src == first.dst }); i >= 0 {
				src, dst = int(first.src), int(g.edges[i].dst)
			}
		case hub && c.chance(30):
			dst = 0
		}
		fits := slices.Contains(g.nodes[src].labels, ends[name][0]) && slices.Contains(g.nodes[dst].labels, ends[name][1])
		repeats := slices.ContainsFunc(g.edges, func(e entity) bool { return e.labels[0] == name && int(e.src) == src && int(e.dst) == dst })
		if typedEnds && !fits || loops == 0 && src == dst || parallel == 0 && repeats {
			continue
		}
		e := newEntity(len(g.edges), intT, stringT, floatT, mixedT, instantT)
		e.labels, e.src, e.dst = []string{name}, value.VID(src), value.VID(dst)
		g.edges = append(g.edges, e)
	}
	return g
}
