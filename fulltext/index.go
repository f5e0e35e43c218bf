package fulltext

import (
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/grow"
	"github.com/uniq-db/uniq/internal/progress"
)

// Index is one version of a full-text index: a stack of immutable segments, and a log of the
// changes that have not been made into one yet. Any number of goroutines may search it once nobody
// writes to it.
type Index struct {
	config Config
	fields int
	stack  *stack
	// log has no Fields for a removal.
	log grow.Slice[Document]
	// resolved caches the stack with the log applied.
	resolved atomic.Pointer[stack]
}

// stack holds layers, oldest first. An id is live in at most one of them.
type stack struct {
	layers []layer
	// totals caches a total for each set of Fields short of all.
	totals sync.Map
}

// New returns an empty index of documents with so many fields, from 1 to MaxFields.
func New(c Config, fields int) *Index { return &Index{config: c, fields: fields, stack: &stack{}} }

// Build returns a settled index of docs. It keeps none of their text.
func Build(job fanout.Job, c Config, fields int, docs []Document) (*Index, error) {
	x := New(c, fields)
	x.log = grow.Of(docs)
	return x, x.Settle(job)
}

// Fork returns a version that can be written to without changing x. It takes constant time.
func (x *Index) Fork() *Index {
	if resolved := x.resolved.Load(); resolved != nil {
		return &Index{config: x.config, fields: x.fields, stack: resolved}
	}
	return &Index{config: x.config, fields: x.fields, stack: x.stack, log: x.log}
}

// Put sets a node's text, or with no fields removes it. The index keeps doc.Fields until it is settled.
func (x *Index) Put(doc Document) {
	if resolved := x.resolved.Load(); resolved != nil {
		x.adopt(resolved)
	}
	x.log = x.log.Append(doc)
}

// Settle indexes the log. The work is in proportion to the log, but for the merges that it sets off.
func (x *Index) Settle(job fanout.Job) error {
	resolved, err := x.resolve(job)
	if err == nil {
		x.adopt(resolved)
	}
	return err
}

func (x *Index) adopt(resolved *stack) {
	x.stack, x.log = resolved, grow.Slice[Document]{}
	x.resolved.Store(nil)
}

func (x *Index) resolve(job fanout.Job) (*stack, error) {
	if len(x.log.Items()) == 0 {
		return x.stack, nil
	}
	if resolved := x.resolved.Load(); resolved != nil {
		return resolved, nil
	}
	docs := latest(x.log.Items())
	ids := make([]int64, len(docs))
	for i, doc := range docs {
		ids[i] = doc.ID
	}
	var layers []layer
	for _, l := range x.stack.layers {
		if l = l.without(ids); l.live() > 0 {
			layers = append(layers, l)
		}
	}
	added, err := x.invertAll(job, docs)
	if err != nil {
		return nil, err
	}
	if layers, err = compact(job, append(layers, added...), len(layers)); err != nil {
		return nil, err
	}
	resolved := &stack{layers: layers}
	x.resolved.Store(resolved)
	return resolved, nil
}

// latest returns the last entry for each id, in order of id.
func latest(log []Document) []Document {
	ascending := true
	for i := 1; i < len(log) && ascending; i++ {
		ascending = log[i-1].ID < log[i].ID
	}
	if ascending {
		return log
	}
	docs := slices.Clone(log)
	slices.Reverse(docs)
	sort.SliceStable(docs, func(i, j int) bool { return docs[i].ID < docs[j].ID })
	return slices.CompactFunc(docs, func(a, b Document) bool { return a.ID == b.ID })
}

// invertAll indexes docs side by side, in slabs small enough for their work to stay in the cache.
func (x *Index) invertAll(job fanout.Job, docs []Document) ([]layer, error) {
	const slabBytes = 4 << 20
	var slabs [][]Document
	for from, to, size := 0, 0, 0; to < len(docs); {
		size += docs[to].Size()
		if to++; size >= slabBytes || to == len(docs) {
			slabs, from, size = append(slabs, docs[from:to]), to, 0
		}
	}
	layers := make([]layer, len(slabs))
	err := job.Each(len(slabs), func(_, i int) error {
		if i > 0 {
			progress.Report(job.Context, "building the full-text index", int64(i), int64(len(slabs)))
		}
		layers[i].segment = invert(x.config, x.fields, slabs[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(layers, func(l layer) bool { return len(l.ids) == 0 }), nil
}

// compact merges the layers from fresh on, and with them every layer from the first that is a third
// dead or no bigger than half of all that is newer. So layers are few, and a document is merged
// a logarithmic number of times.
func compact(job fanout.Job, layers []layer, fresh int) ([]layer, error) {
	from, newer := fresh, 0
	for i := len(layers) - 1; i >= 0; i-- {
		if live := layers[i].live(); 2*live <= newer || 3*live <= 2*len(layers[i].ids) {
			from = min(from, i)
		}
		newer += layers[i].live()
	}
	if from == fresh && len(layers)-fresh <= 1 {
		return layers, nil
	}
	merged, err := merge(job, layers[from:])
	return append(layers[:from:from], layer{segment: merged}), err
}

// total is the number of documents that have a word in some fields, and of their words there.
type total struct{ docs, words int }

func (s *stack) total(fields Fields, all bool) (t total) {
	if all {
		for i := range s.layers {
			t.docs += s.layers[i].live()
			t.words += s.layers[i].words - s.layers[i].deadWords
		}
		return t
	}
	if cached, ok := s.totals.Load(fields); ok {
		t, _ = cached.(total)
		return t
	}
	for _, l := range s.layers {
		for doc := range uint32(len(l.ids)) {
			if length := l.length(doc, fields); length > 0 && !l.isDead(doc) {
				t.docs, t.words = t.docs+1, t.words+int(length)
			}
		}
	}
	s.totals.Store(fields, t)
	return t
}
