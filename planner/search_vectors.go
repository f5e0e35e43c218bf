package planner

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/searchindex"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
)

// costNearest is the price of a search of a vector index.
const costNearest = 30_000

// closeness lists the functions that an index can order by, with their metric unless an argument
// names it, and whether nearest means highest.
var closeness = map[string]struct {
	metric     vector.Metric
	descending bool
}{
	"vector_distance":             {vector.Cosine, false},
	"vector_similarity":           {vector.Cosine, true},
	"vector.similarity.cosine":    {vector.Cosine, true},
	"vector.similarity.euclidean": {vector.L2, true},
}

// searchVectors lets a vector index choose the rows for `ORDER BY vector_distance(n.p, q) LIMIT k`.
// It is the one rule that can change a result, since the index may miss a neighbour.
func (p *planner) searchVectors() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i := 0; i < len(ops) && !plan.Writes(ops[i]); i++ {
			sort, ok := ops[i].(*plan.Sort)
			if !ok || sort.Top == nil || plan.HasVolatile(sort) {
				continue
			}
			at, call := measuredAt(ops[:i], sort.Keys[0].Expr)
			if at == 0 || call == nil {
				continue
			}
			nearest, def := p.nearestFor(call, sort)
			if nearest == nil || plan.Reads(nearest).Meets(ops[at:i].Defines()) {
				continue
			}
			rows := plan.EstimateOf(ops[at-1]).Rows
			scan, ok := ops[at-1].(*plan.Scan)
			nearest.Seeks = ok && scan.Var == nearest.Var && len(scan.Bounds) == 0 &&
				scan.Labels != nil && scan.Labels.Op == plan.LabelIs && scan.Labels.Name == nearest.Label
			p.estimateNearest(nearest, def, rows, ops[at:i+1])
			if nearest.Seeks {
				ops[at-1] = nearest
			} else {
				ops, i = slices.Insert(ops, at, plan.Op(nearest)), i+1
			}
		}
		return ops
	})
}

// measuredAt follows a sort key back through the projections at the end of ops. It returns the call
// that computes the key, if one does, and the index of the operator that holds it.
func measuredAt(ops plan.Pipeline, key plan.Expr) (int, *plan.Call) {
	at := len(ops)
	for plan.VarOf(key) != plan.NoVar {
		project, ok := opAt(ops, max(at-1, 0)).(*plan.Project)
		if !ok || at == 0 {
			return 0, nil
		}
		for _, item := range slices.Backward(project.Items) {
			if item.Var == plan.VarOf(key) {
				key = item.Expr
			}
		}
		at--
	}
	call, _ := key.(*plan.Call)
	return at, call
}

// nearestFor returns the operator and its index, if call measures an indexed property of a node against
// something else, and sort wants the nearest.
func (p *planner) nearestFor(call *plan.Call, sort *plan.Sort) (*plan.Nearest, *schema.Index) {
	kind, ok := closeness[call.Func.Name]
	if !ok || kind.descending != sort.Keys[0].Descending || plan.IsVolatile(call) || plan.HasSubquery(call) {
		return nil, nil
	}
	var metric plan.Expr = &plan.Literal{Value: value.String(kind.metric.String())}
	if len(call.Args) > 2 {
		metric = call.Args[2]
	}
	var best *plan.Nearest
	var bestIndex *schema.Index
	for side := range 2 {
		property, ok := propertyOf(call.Args[side])
		query := call.Args[1-side]
		if !ok || plan.ExprReads(query, metric).Has(property.v) {
			continue
		}
		// Of two nodes, the one that is not picked out by a condition is the one to search for.
		def, labelled := p.vectorIndexOn(property)
		if def != nil && (best == nil || p.isPinned(best.Var)) {
			best, bestIndex = &plan.Nearest{
				Var: property.v, Label: def.Owner.Name, Key: property.key, Query: plan.Clone(query), Metric: plan.Clone(metric),
				Top: *plan.Clone(sort.Top), IndexedOnly: labelled && !kind.descending,
			}, def
		}
	}
	return best, bestIndex
}

// isPinned reports whether an operator is expected to give v about one node.
func (p *planner) isPinned(v plan.Var) bool {
	pinned := false
	plan.Visitor{Op: func(op plan.Op) {
		switch op.(type) {
		case *plan.Filter:
			pinned = pinned || plan.Reads(op).Only() == v && plan.EstimateOf(op).Rows < 2
		case *plan.Seek, *plan.SeekID:
			pinned = pinned || plan.Defines(op).Has(v) && plan.EstimateOf(op).Rows < 2
		}
	}}.Walk(p.query.Body...)
	return pinned
}

// vectorIndexOn returns an index on a property of a node, and whether the node is known to have the
// index's label. For a node of no known label, the first index on such a property is worth trying.
func (p *planner) vectorIndexOn(property propertyRef) (found *schema.Index, labelled bool) {
	if p.query.Vars[property.v].Type&value.TypeNode == 0 {
		return nil, false
	}
	labels := p.nodes[property.v].Required()
	for _, def := range p.Snapshot.Catalog().Indexes() {
		switch {
		case def.Kind != schema.VectorIndex || def.Properties[0] != property.key:
		case slices.Contains(labels, def.Owner.Name):
			return def, true
		case len(labels) == 0 && found == nil:
			found = def
		}
	}
	return found, false
}

// estimateNearest also scales the estimates of the operators that follow, up to the Sort.
func (p *planner) estimateNearest(nearest *plan.Nearest, def *schema.Index, rows float64, following plan.Pipeline) {
	kept, cost := p.limited(rows, &nearest.Top), float64(costNearest)
	if !nearest.Seeks {
		cost += rows * (costMaskBuild + costMaskProbe)
	}
	estimated(nearest, kept, cost)
	for _, op := range following {
		estimated(op, kept, plan.EstimateOf(op).Cost*kept/max(rows, 1))
	}
	x, err := searchindex.VectorIndex(p.Snapshot, def)
	if err != nil {
		return // running the plan reports it
	}
	name, _ := p.peek(nearest.Metric).(value.String)
	switch metric, _ := vector.ParseMetric(string(name)); {
	case name != "" && metric != x.Config().Metric:
		nearest.Choice = fmt.Sprintf("exact scan, as %s is for %s", def.Name, x.Config().Metric)
	case x.Scans(int(kept), int(min(rows, float64(x.Len())))):
		nearest.Choice = "exact scan in " + def.Name
	case nearest.Seeks:
		nearest.Choice = fmt.Sprintf("%s traversal in %s", x.Config().Type, def.Name)
	default:
		nearest.Choice = fmt.Sprintf("filtered %s traversal in %s", x.Config().Type, def.Name)
	}
}
