package uniq

import (
	"errors"
	"strings"
	"sync"

	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// sharedText is the longest string that shares its memory with others.
	sharedText = 128
	// cellBytes is about what a simple value takes in an any, and mapBytes what a small map does.
	cellBytes = 32
	mapBytes  = 336
)

// copier is toGo for a range of a vector's elements. They share a few allocations, where each would
// take one or more, and the properties of nodes and edges are read a column at a time.
type copier struct {
	graph snapshotGraph
	// made estimates the bytes made so far, which may be at most limit.
	made, limit int
}

var errCopyLimit = errors.New("the values are too large to copy together")

func (c *copier) spend(bytes int) error {
	if c.made += bytes; c.made > c.limit {
		return errCopyLimit
	}
	return nil
}

// cells is a column in a table that is laid out row by row.
type cells struct {
	table  []any
	stride int
}

func (d cells) set(row int, x any) { d.table[row*d.stride] = x }

// copyScratch is memory for one level of nesting.
type copyScratch struct {
	vector, column batch.Vector
	places         []int32
	table          []any
}

var copyScratches = sync.Pool{New: func() any { return new(copyScratch) }}

func newCopyScratch() *copyScratch { return copyScratches.Get().(*copyScratch) }

func (s *copyScratch) newTable(size int) []any {
	s.table = batch.Resize(s.table, size)
	return s.table
}

func (s *copyScratch) release() {
	clear(s.table)
	s.table = s.table[:0]
	copyScratches.Put(s)
}

// copy sets the first rows of dst, which are nil, to the elements of v from one up to another.
func (c *copier) copy(dst cells, v *batch.Vector, from, to int) error {
	if err := c.spend(cellBytes * (to - from)); err != nil || from == to {
		return err
	}
	var err error
	switch {
	case v.Kind == batch.Int:
		boxNumbers(dst, v.Ints[from:to])
	case v.Kind == batch.Float:
		boxNumbers(dst, v.Floats[from:to])
	case v.Kind == batch.Bool:
		for i, b := range v.Bools[from:to] {
			dst.set(i, b)
		}
	case v.Kind == batch.Date:
		boxDates(dst, v.Ints[from:to])
	case v.IsText():
		err = c.copyTexts(dst, v, from, to)
	case v.Kind == batch.List:
		err = c.copyLists(dst, v, from, to)
	case v.Holds(value.KindList):
		err = c.copyTuples(dst, v, from, to)
	case v.Holds(value.KindMap):
		err = c.copyMaps(dst, v, from, to)
	case to-from >= fewestTogether && (v.Kind == batch.Node || v.Kind == batch.Edge):
		err = c.copyEntities(dst, v, from, to)
	case to-from >= fewestTogether && v.Holds(value.KindPath):
		err = c.copyPaths(dst, v, from, to)
	default:
		return c.copyEach(dst, v, from, to)
	}
	for i := from; i < to && len(v.Nulls) != 0; i++ {
		if v.Nulls[i] {
			dst.set(i-from, nil)
		}
	}
	return err
}

// copyRows is copy for the vectors side by side.
func (c *copier) copyRows(table []any, vectors []batch.Vector, from, to int) error {
	for i := range vectors {
		if err := c.copy(cells{table[i:], len(vectors)}, &vectors[i], from, to); err != nil {
			return err
		}
	}
	return nil
}

func (c *copier) copyEach(dst cells, v *batch.Vector, from, to int) error {
	for i := from; i < to; i++ {
		element := v.Get(i)
		if to-from > 1 {
			if err := c.spend(value.Size(element)); err != nil {
				return err
			}
		}
		x, err := toGo(c.graph, element)
		if err != nil {
			return err
		}
		dst.set(i-from, x)
	}
	return nil
}

func boxNumbers[T int64 | float64](dst cells, numbers []T) {
	if len(numbers) == 1 {
		dst.set(0, numbers[0])
		return
	}
	slab := make([]T, len(numbers))
	copy(slab, numbers)
	batch.BoxPlain(dst.table, dst.stride, slab)
}

func (c *copier) copyTexts(dst cells, v *batch.Vector, from, to int) error {
	if v.Kind == batch.Dict && 2*len(v.Dict.Values) <= to-from {
		s := newCopyScratch()
		defer s.release()
		words := batch.Vector{Kind: batch.String, Strs: v.Dict.Values}
		if err := c.copyTexts(cells{s.newTable(len(words.Strs)), 1}, &words, 0, len(words.Strs)); err != nil {
			return err
		}
		for i, code := range v.Codes[from:to] {
			dst.set(i, s.table[code])
		}
		return nil
	}
	if v.Kind == batch.String {
		prefetch.Texts(v.Strs[from:to])
	}
	all, short := 0, 0
	for i := from; i < to; i++ {
		size := len(v.Str(i))
		if all += size; size <= sharedText {
			short += size
		}
	}
	if err := c.spend(all); err != nil {
		return err
	}
	var shared strings.Builder
	shared.Grow(short)
	slab := make([]string, to-from)
	for i := range slab {
		if text, at := v.Str(from+i), shared.Len(); len(text) <= sharedText {
			shared.WriteString(text)
			slab[i] = shared.String()[at:]
		} else {
			slab[i] = strings.Clone(text)
		}
	}
	batch.BoxPlain(dst.table, dst.stride, slab)
	return nil
}

func (c *copier) copyLists(dst cells, v *batch.Vector, from, to int) error {
	items, total, adjoining := &v.Lists.Items, 0, true
	first, _ := v.Lists.Range(v.Ints[from])
	for _, list := range v.Ints[from:to] {
		start, end := v.Lists.Range(list)
		total, adjoining = total+end-start, adjoining && start == first+total
	}
	if cellBytes*total > c.limit {
		return errCopyLimit
	}
	if !adjoining {
		s := newCopyScratch()
		defer s.release()
		s.places = s.places[:0]
		for _, list := range v.Ints[from:to] {
			for item, end := v.Lists.Range(list); item < end; item++ {
				s.places = append(s.places, int32(item))
			}
		}
		s.vector.Take(items, s.places)
		items, first = &s.vector, 0
	}
	all, slab := make([]any, total), make([][]any, to-from)
	if err := c.copy(cells{all, 1}, items, first, first+total); err != nil {
		return err
	}
	for i, list := range v.Ints[from:to] {
		start, end := v.Lists.Range(list)
		slab[i], all = all[:end-start:end-start], all[end-start:]
	}
	batch.BoxPlain(dst.table, dst.stride, slab)
	return nil
}

// copyTuples copies lists that have a field for each place.
func (c *copier) copyTuples(dst cells, v *batch.Vector, from, to int) error {
	width := len(v.Fields)
	table, slab := make([]any, (to-from)*width), make([][]any, to-from)
	for i := range slab {
		slab[i] = table[i*width:][:width:width]
	}
	batch.BoxPlain(dst.table, dst.stride, slab)
	return c.copyRows(table, v.Fields, from, to)
}

func (c *copier) copyMaps(dst cells, v *batch.Vector, from, to int) error {
	s, width := newCopyScratch(), len(v.Fields)
	defer s.release()
	if err := errors.Join(c.spend((to-from)*mapBytes), c.copyRows(s.newTable((to-from)*width), v.Fields, from, to)); err != nil {
		return err
	}
	for i := range to - from {
		entries := make(map[string]any, width)
		for k, key := range v.Recipe.Keys {
			entries[key] = s.table[i*width+k]
		}
		dst.set(i, entries)
	}
	return nil
}
