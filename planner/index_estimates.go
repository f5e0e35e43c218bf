package planner

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/index"
	"github.com/uniq-db/uniq/value"
)

// Shares of an index that a search is taken to find when its limits are not known while planning.
const (
	shareOpenRange   = 0.2
	shareClosedRange = 0.01
)

const (
	// fewPerKey is the mean number of entries under a key up to which keys are taken to be alike.
	fewPerKey = 2
	// listSample is the number of elements of an IN list that are counted in an index.
	listSample = 8
	// A plan is kept for arguments that find up to driftFactor times more or fewer entries than
	// those it was made for, give or take driftSlack.
	driftFactor = 16
	driftSlack  = 256
)

// estimate fills in the rows and the cost of a probe of one index.
func (k *seeker) estimate(c *candidate) {
	p := &c.probe
	searches := 1.0
	if p.In != nil {
		searches = k.listLength(p.In)
	}
	// An index that cannot be opened is sought all the same, so that the query reports why.
	if lookup, err := index.Open(k.Snapshot, p.Index); err == nil {
		c.rows = k.expectedRows(c, lookup, searches)
	}
	c.rows = max(c.rows, 1)
	// Of two indexes that promise the same, a unique one is safer, and then the one that answers more.
	c.cost = searches*costSeek + c.rows*costHashBuild - float64(len(c.terms))
	if p.Index.Unique && len(p.Equal) == len(p.Index.Properties) {
		c.cost -= costHashBuild
	}
}

func (k *seeker) expectedRows(c *candidate, lookup index.Lookup, searches float64) float64 {
	p, entries := &c.probe, float64(lookup.Len())
	perKey := entries / float64(max(lookup.Distinct(), 1))
	columns := len(p.Equal)
	if p.In != nil {
		columns++
	}
	wholeKey := columns >= max(len(p.Index.Properties), 1)
	if wholeKey && perKey <= fewPerKey && p.In == nil {
		return 1
	}
	if rows, ok := countEntries(lookup, p, k.Args); ok {
		k.expectAbout(rows, plan.Clone(*p), k.widest(c.inDocuments))
		return rows
	}
	if wholeKey {
		return min(perKey*searches, entries)
	}
	for _, t := range c.terms[:columns] {
		entries *= k.selectivity(&plan.Binary{Op: t.op, Left: &plan.Property{Of: ref(k.node), Key: t.key}, Right: t.value})
	}
	switch {
	case p.Prefix != nil || p.Low != nil && p.High != nil:
		return entries * shareClosedRange
	case p.Low != nil || p.High != nil:
		return entries * shareOpenRange
	}
	return entries
}

// expectAbout has the statement planned again for arguments with which the probe finds far more
// or fewer entries, or crosses the line between a seek and a scan.
func (k *seeker) expectAbout(then float64, p plan.Probe, widest float64) {
	var operands []plan.Expr
	for _, e := range p.Operands() {
		operands = append(operands, *e)
	}
	params := paramsOf(operands...)
	if params == "" || k.size < smallLabel {
		return
	}
	k.expect(fmt.Sprint("index ", p.Index.ID, params), func(s *storage.Snapshot, args []value.Value) bool {
		lookup, err := index.Open(s, p.Index)
		if err != nil {
			return true
		}
		now, ok := countEntries(lookup, &p, args)
		if !ok || now > widest && then > widest {
			return true
		}
		return now <= 2*widest && then <= 2*widest && now <= driftFactor*then+driftSlack && then <= driftFactor*now+driftSlack
	})
}

// countEntries asks the index what a probe finds, if its operands are all given.
func countEntries(lookup index.Lookup, p *plan.Probe, args []value.Value) (float64, bool) {
	known, null := true, false
	valueOf := func(e plan.Expr) value.Value {
		if e == nil {
			return nil
		}
		v, ok := given(e, args)
		known, null = known && ok, null || v == nil
		return v
	}
	r := index.Range{Low: valueOf(p.Low), High: valueOf(p.High), Prefix: valueOf(p.Prefix), LowOpen: p.LowOpen, HighOpen: p.HighOpen}
	for _, e := range p.Equal {
		r.Equal = append(r.Equal, valueOf(e))
	}
	list, _ := value.AsList(valueOf(p.In))
	switch {
	case !known || null:
		return 0, known
	case p.In == nil:
		return float64(lookup.Estimate(r)), true
	}
	found, sample, prefix := 0, min(len(list), listSample), slices.Clip(r.Equal)
	for i := range sample {
		r.Equal = append(prefix, list[i*len(list)/sample])
		found += lookup.Estimate(r)
	}
	return float64(found) * float64(len(list)) / float64(max(sample, 1)), true
}
