package index

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// builder gathers entries in ascending order of id, and sorts them into a base.
type builder struct {
	extractor
	// words has the entries, with ids for refs, for as long as every key is an integer.
	words []pair
	// From the first other key on they are in list and ids instead.
	list keyList
	ids  []int64
	// expected is the number of entities to index.
	expected int

	columns []batch.Vector
	row     []value.Value
}

func buildBase(ctx context.Context, s *storage.Snapshot, x extractor) (*base, error) {
	if len(x.def.Keys) == 1 && x.def.Kind == schema.ScalarIndex {
		if built, err := buildAscending(ctx, s, x.def); !errors.Is(err, errNotAscending) {
			return built, err
		}
	}
	b := builder{extractor: x, columns: make([]batch.Vector, len(x.def.Keys)), expected: int(population(s, x.def))}
	if err := eachBatchToIndex(ctx, s, x.def, func(ids *batch.Vector) error { return b.gather(s, ids) }); err != nil {
		return nil, err
	}
	return b.finish(blockLimit(s)), ctx.Err()
}

var errNotAscending = errors.New("the keys are not integers in the order of their ids")

// buildAscending needs no memory for sorting. It serves the usual imported ids, and most other keys end it at once.
func buildAscending(ctx context.Context, s *storage.Snapshot, def *schema.Index) (*base, error) {
	w, last := blockWriter{limit: blockLimit(s)}, int64(math.MinInt64)
	var keys batch.Vector
	err := eachBatchToIndex(ctx, s, def, func(ids *batch.Vector) error {
		if err := s.ReadProperty(def.Keys[0], ids, &keys); err != nil || keys.N == 0 {
			return err
		}
		if keys.Kind != batch.Int || len(keys.Nulls) != 0 || keys.Ints[0] < last || !slices.IsSorted(keys.Ints) {
			return errNotAscending
		}
		for i, key := range keys.Ints {
			w.addWord(wordOf(key), ids.Ints[i])
		}
		last = keys.Ints[keys.N-1]
		return nil
	})
	if err != nil {
		return nil, err
	}
	w.flush()
	return newBase(w.done), nil
}

// eachBatchToIndex is eachBatch that reports progress, and ends with its context.
func eachBatchToIndex(ctx context.Context, s *storage.Snapshot, def *schema.Index, visit func(ids *batch.Vector) error) error {
	done, total := int64(0), population(s, def)
	return eachBatch(s, def, func(ids *batch.Vector) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		progress.Report(ctx, "building the index "+def.Name, done, total)
		done += int64(ids.N)
		return visit(ids)
	})
}

// blockLimit follows the size of row groups, so that tests with small groups cross blocks too.
func blockLimit(s *storage.Snapshot) int { return min(1<<s.GroupShift(), maxBlockEntries) }

func population(s *storage.Snapshot, def *schema.Index) (n int64) {
	if def.Owner.Edge {
		return s.Edges(def.Type).Count()
	}
	for _, partition := range s.Partitions() {
		if def.AllNodes() {
			n += s.Nodes(partition).Count()
		} else {
			n += s.LabelCount(def.Label, partition)
		}
	}
	return n
}

// eachBatch visits the entities that def covers, in order of id.
func eachBatch(s *storage.Snapshot, def *schema.Index, visit func(ids *batch.Vector) error) error {
	if !def.Owner.Edge {
		return s.EachNodeBatch(def.Label, visit)
	}
	var ids batch.Vector
	end, step := uint64(s.Edges(def.Type).End()), uint64(1)<<min(s.GroupShift(), 11)
	for from := uint64(0); from < end; from += step {
		s.ScanEdges(def.Type, uint32(from), uint32(min(from+step, end)), &ids)
		if err := visit(&ids); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) gather(s *storage.Snapshot, ids *batch.Vector) error {
	for i, key := range b.def.Keys {
		if err := s.ReadProperty(key, ids, &b.columns[i]); err != nil {
			return err
		}
	}
	if len(b.columns) == 1 && b.columns[0].Kind == batch.Int && b.def.Kind == schema.ScalarIndex && len(b.ids) == 0 {
		b.gatherInts(ids, &b.columns[0])
		return nil
	}
	for i, id := range ids.Ints[:ids.N] {
		if len(b.columns) > 0 && b.columns[0].IsNull(i) {
			continue
		}
		b.spellWords()
		if err := b.gatherRow(s, id, i); err != nil {
			return err
		}
		for len(b.ids) < b.list.len() {
			b.ids = append(b.ids, id)
		}
	}
	return nil
}

func (b *builder) gatherInts(ids, column *batch.Vector) {
	if b.words == nil {
		b.words = make([]pair, 0, b.expected)
	}
	for i, id := range ids.Ints[:ids.N] {
		if len(column.Nulls) == 0 || !column.Nulls[i] {
			b.words = append(b.words, pair{wordOf(column.Ints[i]), id})
		}
	}
}

func (b *builder) spellWords() {
	for _, p := range b.words {
		b.list.text = appendWordKey(b.list.text, p.word)
		b.list.end()
		b.ids = append(b.ids, p.ref)
	}
	b.words = nil
}

func (b *builder) gatherRow(s *storage.Snapshot, id int64, i int) error {
	b.row = b.row[:0]
	switch {
	case b.def.Kind == schema.ScalarIndex:
		for c := range b.columns {
			b.list.text = appendElementKey(b.list.text, &b.columns[c], i)
		}
		b.list.end()
		return nil
	case b.def.Kind == schema.UIDIndex:
		properties, err := s.Properties(value.VID(id))
		if err != nil {
			return err
		}
		b.row = append(b.row, properties)
	case b.columns[0].Kind == batch.Document:
		return b.documentKeys(&b.list, b.columns[0].Strs[i])
	default:
		b.row = append(b.row, b.columns[0].Get(i))
	}
	return b.keys(&b.list, s.Catalog(), id, b.row)
}

// appendElementKey is value.AppendKey for an element of a vector, which it boxes only if it must.
func appendElementKey(dst []byte, v *batch.Vector, i int) []byte {
	switch {
	case v.IsNull(i):
		return append(dst, nullKey...)
	case v.Kind == batch.Int:
		return value.AppendIntKey(dst, v.Ints[i])
	case v.Kind == batch.String:
		return value.AppendStringKey(dst, v.Strs[i])
	case v.Kind == batch.Dict:
		return value.AppendStringKey(dst, v.Dict.Values[v.Codes[i]])
	}
	return value.AppendKey(dst, v.Get(i))
}

func (b *builder) finish(limit int) *base {
	w := blockWriter{limit: limit}
	sortPairs(b.words, nil)
	for _, p := range b.words {
		w.addWord(p.word, p.ref)
	}

	order := make([]pair, len(b.ids))
	for i := range order {
		order[i].ref = int64(i)
	}
	sorter := keySorter{key: func(ref int64) []byte { return b.list.at(int(ref)) }}
	sorter.sort(order, 0)
	var lastKey []byte
	var lastID int64
	for _, p := range order {
		// A document may hold the same match twice.
		if key, id := b.list.at(int(p.ref)), b.ids[p.ref]; id != lastID || !bytes.Equal(key, lastKey) {
			w.add(key, id)
			lastKey, lastID = key, id
		}
	}
	w.flush()
	return newBase(w.done)
}
