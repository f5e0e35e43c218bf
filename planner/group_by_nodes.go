package planner

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/index"
)

// groupByNodes groups by a node where a key identifies it, as `p.id` mostly does. That key and the
// node's other properties are then read once for each group. It counts distinct nodes in the same way.
func (p *planner) groupByNodes() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i := 1; i < len(ops); i++ {
			agg, ok := ops[i].(*plan.Aggregate)
			if !ok {
				continue
			}
			rows := plan.EstimateOf(ops[i-1]).Rows
			for k := range agg.Calls {
				if call := &agg.Calls[k]; call.Distinct && call.Func.Name == "count" {
					if v := p.identified(call.Args[0], rows); v != plan.NoVar {
						call.Args[0] = ref(v)
					}
					if listsEachOnce(ops[:i], plan.VarOf(call.Args[0])) {
						call.Args, call.Distinct = nil, false
					}
				}
			}
			project := &plan.Project{Items: p.takeDependentKeys(agg, rows)}
			if sort, ok := opAt(ops, i+1).(*plan.Sort); ok && sort.Top != nil && len(project.Items) > 0 {
				ops = insertProject(ops, i+2, p.splitAround(sort, project))
			}
			ops = insertProject(ops, i+1, project)
		}
		return ops
	})
}

// listsEachOnce reports whether the rows of ops are some of the nodes of v, each once and without a weight.
func listsEachOnce(ops plan.Pipeline, v plan.Var) bool {
	for _, op := range ops[1:] {
		switch op.(type) {
		case *plan.Filter, *plan.Project:
		default:
			return false
		}
	}
	scan, ok := ops[0].(*plan.Scan)
	return ok && scan.Var == v
}

func insertProject(ops plan.Pipeline, at int, project *plan.Project) plan.Pipeline {
	if len(project.Items) == 0 {
		return ops
	}
	rows := plan.EstimateOf(ops[at-1]).Rows
	return slices.Insert(ops, at, plan.Op(estimated(project, rows, rows*costAtRandom*float64(len(project.Items)))))
}

// takeDependentKeys returns what defines the keys that it takes from agg.
func (p *planner) takeDependentKeys(agg *plan.Aggregate, rows float64) (late []plan.Item) {
	for _, key := range slices.Clone(agg.Keys) {
		v := p.identified(key.Expr, rows)
		isProperty := func(key plan.Item) bool {
			property, ok := propertyOf(key.Expr)
			return ok && property.v == v
		}
		if v == plan.NoVar || !slices.ContainsFunc(agg.Keys, isProperty) {
			continue
		}
		at := slices.IndexFunc(agg.Keys, func(key plan.Item) bool { return plan.VarOf(key.Expr) == v })
		if at < 0 {
			at = len(agg.Keys)
			agg.Keys = append(agg.Keys, plan.Item{Var: p.query.NewVar(p.query.Vars[v].Name, p.query.Vars[v].Type), Expr: ref(v)})
		}
		node := agg.Keys[at].Var
		p.nodes[node] = p.nodes[v]
		for _, key := range agg.Keys {
			if isProperty(key) {
				property := *key.Expr.(*plan.Property)
				property.Of = ref(node)
				late = append(late, plan.Item{Var: key.Var, Expr: &property})
			}
		}
		agg.Keys = slices.DeleteFunc(agg.Keys, isProperty)
	}
	return late
}

// identified returns the node of a pattern that e stands for, or NoVar: e is the node, its id, or a
// property that each node of its label has and no two share. An index is read to learn that, which
// pays only if e is computed for enough rows.
func (p *planner) identified(e plan.Expr, rows float64) plan.Var {
	property, isProperty := propertyOf(e)
	v := max(plan.VarOf(e), idOf(e))
	if isProperty {
		v = property.v
	}
	labels, isNode := p.nodes[v]
	if !isNode || !p.IgnoreStartup && rows < max(rowsPerPiece, p.domain(labels).size/16) {
		return plan.NoVar
	}
	if isProperty && !slices.ContainsFunc(p.Snapshot.Catalog().Indexes(), func(def *schema.Index) bool {
		covers := def.AllNodes() || !def.Owner.Edge && slices.Contains(labels.Required(), def.Owner.Name)
		return covers && def.Kind == schema.ScalarIndex && slices.Equal(def.Properties, []string{property.key}) &&
			p.assumeIfSo(fmt.Sprint("identifies ", def.ID), func(s *storage.Snapshot) bool { return index.Identifies(s, def) })
	}) {
		return plan.NoVar
	}
	return v
}
