package plan

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// Op returns an operator's name and what it does.
func (d Describer) Op(op Op) (name, detail string) {
	name = reflect.TypeOf(op).Elem().Name()
	switch op := op.(type) {
	case *Scan:
		detail = d.node(op.Var, op.Labels)
	case *Census:
		if detail = "(" + when(op.Labels != nil, ":") + op.Labels.String() + ")"; op.Step != nil {
			detail += d.edge(*op.Step, NoVar, "") + "(" + when(op.Step.Labels != nil, ":") + op.Step.Labels.String() + ")"
		}
	case *Seek:
		detail = d.node(op.Var, op.Labels) + " by " + joined(op.Probes, " and ", d.probe) + when(op.Ordered, " in order") + when(op.Descending, " DESC")
	case *SeekID:
		detail = d.node(op.Var, op.Labels) + when(!op.Nodes, " with id") + " in " + d.Expr(op.IDs)
	case *Expand:
		if detail = d.step(op.Step, op.Edge, "", op.To); op.Into {
			name = "Connect"
		} else if op.Within != nil {
			name, detail = "Intersect", detail+" and "+when(op.Outside, "not ")+d.step(*op.Within, NoVar, "", op.To)
		}
	case *Ends:
		detail = d.step(Step{From: op.From, Direction: op.Direction, Types: op.Types}, op.Edge, "", op.To)
	case *Traverse:
		return d.traverse(op)
	case *HashJoin:
		if detail = d.List(op.Keys) + when(op.Weigh, " counted") + when(op.Once, " once"); len(op.Keys) == 0 {
			name = "CrossProduct"
		}
	case *Tabulate:
		detail = d.List(op.Keys)
	case *MaskJoin:
		detail = d.Var(op.Var) + when(op.Weigh, " counted") + when(op.Exclude, " excluded")
	case *Weigh:
		detail = d.Expr(op.Count) + when(op.AtLeastOne, " or 1")
	case *Collapse:
		detail = d.Var(op.Var) + when(op.Weigh, " counted")
	case *Nearest:
		detail = d.nearest(op)
	case *Condense:
		detail = joined(op.Vars, ", ", d.Var) + when(op.Weigh, " counted")
	case *Filter:
		detail = d.Expr(op.Cond)
	case *Project:
		detail = joined(op.Items, ", ", d.item)
	case *Aggregate:
		detail = joined(op.Calls, ", ", d.aggregate) + when(len(op.Keys) > 0, " by ") + joined(op.Keys, ", ", d.item)
	case *Distinct:
		detail = joined(op.Vars, ", ", d.Var)
	case *Sort:
		if detail = joined(op.Keys, ", ", d.sortKey); op.Top != nil {
			name, detail = "Top", detail+d.page(op.Top)
		}
	case *Cutoff:
		if detail = joined(op.Keys, ", ", d.sortKey); op.Top != nil {
			detail += d.page(op.Top)
		}
	case *Page:
		detail = d.page(op)
	case *Unwind:
		if detail = d.item(Item{op.Var, op.List}); op.Members {
			detail = "DISTINCT " + detail
		}
	case *CallProcedure:
		detail = op.Proc.Name + "(" + d.List(op.Args) + ")"
	case *LoadCSV:
		detail = d.item(Item{op.Var, op.Source})
	case *Create:
		detail = joined(op.Elements, ", ", d.element)
	case *Merge:
		detail = joined(op.Elements, ", ", d.element)
	case *Update:
		detail = joined(op.Changes, ", ", d.change)
	case *Delete:
		detail = when(op.Detach, "DETACH ") + d.List(op.Targets)
	}
	return name, strings.TrimSpace(detail)
}

func when(holds bool, text string) string {
	if holds {
		return text
	}
	return ""
}

func (d Describer) node(v Var, labels *LabelTest) string {
	return "(" + d.Var(v) + when(labels != nil, ":") + labels.String() + ")"
}

func (d Describer) step(s Step, edge Var, length string, to Var) string {
	return d.node(s.From, nil) + d.edge(s, edge, length) + d.node(to, s.Labels)
}

func (d Describer) edge(s Step, edge Var, length string) string {
	inside := d.Query.Vars[edge].Name + when(s.Types != nil, ":") + s.Types.String() + length
	return fmt.Sprintf([...]string{"-[%s]->", "<-[%s]-", "-[%s]-"}[s.Direction], inside)
}

func (d Describer) traverse(t *Traverse) (name, detail string) {
	name = [...]string{"Traverse", "ShortestPath", "AllShortestPaths"}[t.Search]
	if t.Reach {
		name = "Reach"
	}
	length := "*" + strconv.Itoa(t.Min) + ".." + when(t.Max != Unbounded, strconv.Itoa(t.Max))
	return name, d.step(t.Step, t.Edges, length, t.To) + when(t.Weigh, " counted") + when(t.Counted, " length as "+d.Var(t.Edges)) +
		when(t.Pooled, " from all rows") + d.Clause(" each ", t.Where) + d.Clause(" such that ", t.Accept)
}

func (d Describer) probe(p Probe) string {
	if p.Index == nil {
		return "(" + joined(p.Either, " or ", d.probe) + ")"
	}
	return "index " + value.FormatName(p.Index.Name) + when(len(p.Equal) > 0, " = ") + d.List(p.Equal) + d.Clause(" IN ", p.In) +
		d.Clause(" >"+when(!p.LowOpen, "=")+" ", p.Low) + d.Clause(" <"+when(!p.HighOpen, "=")+" ", p.High) + d.Clause(" STARTS WITH ", p.Prefix)
}

func (d Describer) item(item Item) string { return d.named(d.Expr(item.Expr), item.Var) }

func (d Describer) named(text string, v Var) string {
	return text + when(text != d.Var(v), " AS "+d.Var(v))
}

func (d Describer) aggregate(call AggregateCall) string {
	args := when(call.Distinct, "DISTINCT ") + d.List(call.Args) + when(len(call.Args) == 0, "*") + d.Clause(" counted by ", call.Times)
	return d.named(when(call.Phase == Subtotal, "partial ")+call.Func.Name+"("+args+")", call.Var)
}

func (d Describer) page(p *Page) string {
	return d.Clause(" SKIP ", p.Skip) + d.Clause(" LIMIT ", p.Limit)
}

func (d Describer) element(e NewElement) string {
	if e.Type != "" {
		return d.step(Step{From: e.Src, Types: &LabelTest{Name: e.Type}}, e.Var, "", e.Dst)
	}
	return "(" + d.Var(e.Var) + labelList(e.Labels) + ")"
}

func labelList(labels []string) string {
	return joined(labels, "", func(label string) string { return ":" + value.FormatName(label) })
}

func (d Describer) change(c Change) string {
	target := d.Expr(c.Target)
	switch c.Kind {
	case SetProperty:
		target += joined(append([]Expr{c.Key}, c.Fields...), "", func(e Expr) string { return "[" + d.Expr(e) + "]" })
		return when(c.Value == nil, "REMOVE ") + target + d.Clause(" = ", c.Value)
	case ReplaceProperties, MergeProperties:
		return target + d.Clause(when(c.Kind == MergeProperties, " +=")+when(c.Kind == ReplaceProperties, " =")+" ", c.Value)
	default:
		return when(c.Kind == RemoveLabels, "REMOVE ") + target + labelList(c.Labels)
	}
}

func (d Describer) sortKey(k SortKey) string { return d.Expr(k.Expr) + when(k.Descending, " DESC") }
