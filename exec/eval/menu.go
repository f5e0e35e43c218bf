package eval

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

const (
	longestMenu = math.MaxUint8 + 1
	// fewestServed is how many rows a batch must have for a menu to be worth making.
	fewestServed = 32
)

// menu has the results of a CASE that are all constants, for each row to pick from. Strings come
// from a dictionary, which makes them quick to group by.
type menu struct {
	worker *flow.Worker
	runID  uint64
	// items is nil in a run whose constants fail, or are not numbers, dates, booleans or strings.
	items    *batch.Vector
	assembly assembly
	words    batch.Vector

	taken   []uint8
	choices []int32
	out     batch.Vector
}

// offers reports whether choose may be called for a batch of n rows.
func (m *menu) offers(results []subset, n int) bool {
	if m.runID == m.worker.ID || n < fewestServed {
		return m.runID == m.worker.ID && m.items != nil
	}
	// They are listed backwards, since a row counts the conditions from the one that it meets to the last.
	m.runID, m.items, m.choices = m.worker.ID, nil, flow.Sequence(m.choices, 0, len(results))
	m.assembly.reset()
	for i, result := range results {
		v, err := result.expr.Eval(&flow.Batch{N: 1})
		if err != nil {
			return false
		}
		m.assembly.add(v, m.choices[len(results)-1-i:][:1])
	}
	switch items := m.assembly.finish(len(results)); {
	case items.Kind == batch.String:
		m.items = m.encode(items)
	case isFlat(items) || items.Kind == batch.Bool || items.IsMixed():
		m.items = items
	}
	return m.items != nil
}

func (m *menu) encode(texts *batch.Vector) *batch.Vector {
	m.words.Reset(batch.Dict, texts.N)
	m.words.InheritNulls(texts)
	dict := &batch.Dictionary{}
	for i, text := range texts.Strs {
		code := slices.Index(dict.Values, text)
		if code < 0 {
			code, dict.Values = len(dict.Values), append(dict.Values, text)
		}
		m.words.Codes[i] = uint16(code)
	}
	m.words.Dict = dict
	return &m.words
}

func (m *menu) choose(conds *logical, b *flow.Batch) (*batch.Vector, error) {
	m.taken, m.choices = batch.Resize(m.taken, b.N), batch.Resize(m.choices, b.N)
	clear(m.taken)
	for i := range conds.operands {
		if err := conds.decide(i, b); err != nil {
			return nil, err
		}
		wide.AddTrue(m.taken, conds.decided)
	}
	for i, count := range m.taken {
		m.choices[i] = int32(count)
	}
	m.out.Take(m.items, m.choices)
	return &m.out, nil
}
