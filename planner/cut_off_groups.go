package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// cutOffGroups finds a Sort with a limit whose first keys are those of the groups before it. Only the
// rows with the best few of those keys need be grouped.
func (p *planner) cutOffGroups() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachOutermost(func(ops plan.Pipeline) plan.Pipeline {
		for end := len(ops) - 1; end > 1; end-- {
			sort, ok := ops[end].(*plan.Sort)
			if !ok || boundedBy(sort) == nil || p.rowsWanted(sort.Top) > plan.MostLeaders {
				continue
			}
			keys, at := plan.Clone(sort).Keys, end-1
			for at > 0 && p.inlineProject(keys, ops[at]) {
				at--
			}
			if keys = p.keysBeforeGrouping(keys, ops[at]); len(keys) == 0 || at == 0 {
				continue
			}
			for at > 1 && p.movesAhead(keys, ops[at-1]) {
				at--
			}
			rows, exprs := plan.EstimateOf(ops[at-1]).Rows, make([]plan.Expr, len(keys))
			for i, key := range keys {
				exprs[i] = key.Expr
			}
			if p.IgnoreStartup || rows >= leastCutOff && p.groups(exprs, rows) >= cutOffShare*p.rowsWanted(sort.Top) {
				ops = slices.Insert(ops, at, plan.Op(estimated(&plan.Cutoff{Keys: keys, Top: plan.Clone(sort).Top}, rows, rows*costTop)))
			}
		}
		return ops
	})
}

// keysBeforeGrouping returns those first keys that are the same for all rows of one of op's groups, as those rows have them.
func (p *planner) keysBeforeGrouping(keys []plan.SortKey, op plan.Op) []plan.SortKey {
	items, _ := groupingKeys(op)
	for i := range keys {
		key := &keys[i].Expr
		at := slices.IndexFunc(items, func(item plan.Item) bool { return item.Var == plan.ExprReads(*key).Only() })
		if at < 0 || !p.isPlainRead(*key) || plan.IsVolatile(items[at].Expr) || plan.HasSubquery(items[at].Expr) {
			return keys[:i]
		}
		if property, ok := (*key).(*plan.Property); ok {
			key = &property.Of
		}
		*key = plan.Clone(items[at].Expr)
	}
	return keys
}

// movesAhead reports whether op is a Project that computes none of keys, which then read what it copies.
func (p *planner) movesAhead(keys []plan.SortKey, op plan.Op) bool {
	return p.inlineProject(keys, op) && !plan.Reads(&plan.Sort{Keys: keys}).Meets(plan.Defines(op))
}

// lastBeforeProjects returns the last of ops that is no Project, or nil.
func lastBeforeProjects(ops plan.Pipeline) plan.Op {
	for _, op := range slices.Backward(ops) {
		if _, projects := op.(*plan.Project); !projects {
			return op
		}
	}
	return nil
}
