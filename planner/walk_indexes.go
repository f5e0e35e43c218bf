package planner

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/index"
	"github.com/uniq-db/uniq/value"
)

// walkIndexes takes a statement's first nodes in the order of an index, in place of sorting them. The
// rows then stream, and a LIMIT ends the search. It replaces a scan only if the index answers every
// condition, since a walk that met few passing nodes would be far slower than the scan.
func (p *planner) walkIndexes() {
	ops := p.query.Body
	filter, filtered := opAt(ops, 1).(*plan.Filter)
	first := 1
	if filtered {
		first++
	}
	at := first
	for _, projects := opAt(ops, at).(*plan.Project); projects; _, projects = opAt(ops, at).(*plan.Project) {
		at++
	}
	sort, ok := opAt(ops, at).(*plan.Sort)
	if !ok || p.query.Kind != plan.Read || filtered && plan.HasVolatile(filter) {
		return
	}
	keys := plan.Clone(sort).Keys
	for _, op := range slices.Backward(ops[first:at]) {
		for i := range keys {
			p.inlineItems(&keys[i].Expr, op.(*plan.Project).Items)
		}
	}
	seek, _ := ops[0].(*plan.Seek)
	if scan, ok := ops[0].(*plan.Scan); ok {
		seek = p.seekInPlaceOf(scan, filter, keys)
	}
	if seek == nil || len(seek.Probes) > 1 || !givesKeys(&seek.Probes[0], seek.Var, keys) ||
		!p.IgnoreStartup && p.domain(seek.Labels).size < smallLabel {
		return
	}
	if ops[0], seek.Ordered, seek.Descending = seek, true, keys[0].Descending; sort.Top == nil {
		p.query.Body = slices.Delete(ops, at, at+1)
		return
	}
	skipped, _ := p.peek(sort.Top.Skip).(value.Int)
	share := min(1, (sort.Rows+float64(max(skipped, 0)))/max(plan.EstimateOf(ops[at-1]).Rows, 1))
	for _, op := range ops[:at] {
		estimated(op, plan.EstimateOf(op).Rows*share, plan.EstimateOf(op).Cost*share)
	}
	ops[at] = estimated(sort.Top, sort.Rows, 0)
}

// givesKeys reports whether keys are the properties of v that follow a probe's equalities, all in one direction.
func givesKeys(probe *plan.Probe, v plan.Var, keys []plan.SortKey) bool {
	if probe.Index == nil || probe.Index.Kind != schema.ScalarIndex || probe.In != nil {
		return false
	}
	following := probe.Index.Properties[len(probe.Equal):]
	for i, key := range keys {
		property, ok := propertyOf(key.Expr)
		if !ok || i == len(following) || property != (propertyRef{v, following[i]}) || key.Descending != keys[0].Descending {
			return false
		}
	}
	return true
}

// seekInPlaceOf returns a search that finds the nodes of a scan that pass filter, which may be nil.
func (p *planner) seekInPlaceOf(scan *plan.Scan, filter *plan.Filter, keys []plan.SortKey) *plan.Seek {
	if scan.Labels == nil || scan.Labels.Op != plan.LabelIs {
		return nil
	}
	var conds []plan.Expr
	rows := scan.Rows
	if filter != nil {
		conds, rows = plan.Conjuncts(filter.Cond), filter.Rows
	}
	var terms []term
	finder := termFinder{planner: p, node: scan.Var}
	for _, e := range conds {
		if _, compares := e.(*plan.Binary); compares && !plan.HasSubquery(e) {
			terms = append(terms, finder.terms(&condition{expr: e}, e)...)
		}
	}
	for _, def := range p.Snapshot.Catalog().Indexes() {
		if def.Kind != schema.ScalarIndex || def.Owner != (schema.Owner{Name: scan.Labels.Name}) {
			continue
		}
		c := probeOf(def, terms, columnsOf(def))
		if len(c.terms) == len(conds) && givesKeys(&c.probe, scan.Var, keys) && (len(conds) > 0 ||
			p.assumeIfSo(fmt.Sprint("lists all ", def.ID), func(s *storage.Snapshot) bool { return index.ListsAll(s, def) })) {
			seek := &plan.Seek{Var: scan.Var, Labels: scan.Labels, Probes: []plan.Probe{plan.Clone(c.probe)}}
			return estimated(seek, rows, rows*costEmit)
		}
	}
	return nil
}
