package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// separationGain is how many times fewer rows the strands must give apart, since each row then passes them all.
const separationGain = 3

// strand is some optional matches that depend on each other, or that one call reads together.
type strand struct {
	optionals []*plan.Optional
	vars      plan.VarSet
}

// separateOptionals lists the rows of independent optional matches one after another, in place of every
// combination of them, where the aggregate that follows takes no account of repeats. Each row is
// copied for each strand, and the strand's matches are tried only for its own copy.
func (p *planner) separateOptionals(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
	for end := len(ops) - 1; end > 1; end-- {
		aggregate, ok := ops[end].(*plan.Aggregate)
		if !ok || !ignoresRepeatsAndNulls(aggregate) {
			continue
		}
		start := end
		for start > 0 && isPureOptional(ops[start-1]) {
			start--
		}
		if strands := strandsOf(ops[start:end], aggregate); len(strands) > 1 && (p.IgnoreStartup || p.multiplies(strands)) {
			ops = slices.Insert(ops, start, p.takeTurns(strands, aggregate))
		}
	}
	return ops
}

func ignoresRepeatsAndNulls(a *plan.Aggregate) bool {
	return needOf(a.Calls) == presence && !plan.HasVolatile(a) && !slices.ContainsFunc(a.Calls, func(call plan.AggregateCall) bool {
		return !slices.Contains([]string{"count", "collect", "min", "max", "sum", "avg"}, call.Func.Name)
	})
}

func isPureOptional(op plan.Op) bool {
	_, ok := op.(*plan.Optional)
	return ok && !plan.Writes(op) && !plan.HasVolatile(op)
}

// strandsOf leaves out the optionals that the keys depend on, and those on which no call does.
func strandsOf(optionals plan.Pipeline, a *plan.Aggregate) (strands []strand) {
	keyed := plan.Reads(&plan.Aggregate{Keys: a.Keys})
	wanted := plan.Reads(a)
	var links []plan.VarSet
	for _, op := range slices.Backward(optionals) {
		switch vars := plan.Defines(op); {
		case vars.Meets(keyed):
			keyed.AddAll(plan.Reads(op))
		case vars.Meets(wanted):
			wanted.AddAll(plan.Reads(op))
			strands, links = append(strands, strand{[]*plan.Optional{op.(*plan.Optional)}, vars}), append(links, vars.Union(plan.Reads(op)))
		}
	}
	for _, call := range a.Calls {
		links = append(links, plan.ExprReads(call.Args...))
	}
	for _, link := range links {
		var joined strand
		strands = slices.DeleteFunc(strands, func(s strand) bool {
			if s.vars.Meets(link) {
				joined = strand{append(joined.optionals, s.optionals...), joined.vars.Union(s.vars)}
			}
			return s.vars.Meets(link)
		})
		if joined.optionals != nil {
			strands = append(strands, joined)
		}
	}
	return strands
}

// multiplies reports whether the combinations of the strands' rows are expected to be far more than those rows.
func (p *planner) multiplies(strands []strand) bool {
	defer func(effort int) { p.effort = effort }(p.effort)
	sum, product := 0.0, 1.0
	for _, s := range strands {
		rows := 1.0
		for _, op := range s.optionals {
			_, n := p.lower(plan.Clone(op.Body), supply{bound: plan.Reads(op), rows: 1, nested: true}, demand{vars: plan.Defines(op)})
			rows *= max(n, 1)
		}
		sum, product = sum+rows, product*rows
	}
	return product > separationGain*sum
}

// takeTurns returns the Unwind that numbers the copies of a row, and holds each strand and its calls to their number.
func (p *planner) takeTurns(strands []strand, a *plan.Aggregate) plan.Op {
	turn, turns := p.query.NewVar("", value.TypeInt), &plan.ListOf{}
	for i, s := range strands {
		turns.Items = append(turns.Items, &plan.Literal{Value: value.Int(i)})
		isOwn := func() plan.Expr {
			return &plan.Binary{Op: plan.Equal, Left: ref(turn), Right: &plan.Literal{Value: value.Int(i)}}
		}
		for _, op := range s.optionals {
			op.Body = slices.Insert(op.Body, 0, plan.Op(&plan.Filter{Cond: isOwn()}))
		}
		for _, call := range a.Calls {
			if arg := call.Args[0]; plan.ExprReads(arg).Meets(s.vars) && !isAlwaysNull(arg, s.vars) {
				call.Args[0] = &plan.Case{Whens: []plan.When{{Cond: isOwn(), Then: arg}}, Pos: call.Pos}
			}
		}
	}
	p.turns[turn] = 0
	return &plan.Unwind{List: turns, Var: turn}
}

// ownRows returns how many rows pass op, if it holds a strand to its turn.
func (p *planner) ownRows(op plan.Op) (rows float64, isTurn bool) {
	if filter, ok := op.(*plan.Filter); ok {
		rows, isTurn = p.turns[plan.ExprReads(filter.Cond).Only()]
	}
	return rows, isTurn
}
