package fulltext

import (
	"io"
	"slices"
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/uniq-db/uniq/internal/section"
)

// segment is an immutable index of some documents, numbered from zero in order of id.
// It is stored as these sections (see package section):
//
//	header    the number of fields, and of words in all documents
//	ids       the id of each document
//	lengths   for each document, the number of words in each field
//	termEnds, terms        the terms in byte order, and where each ends
//	postingEnds, postings  each term's postings, and where they end
type segment struct {
	fields, words int
	ids           []int64
	lengths       []uint32
	dictionary
}

type dictionary struct {
	termEnds, postingEnds []uint64
	terms, postings       []byte
}

// add appends a term that sorts after all the others.
func (d *dictionary) add(term []byte, postings []posting, w *postingsWriter, length func(uint32) uint32) {
	d.terms, d.postings = append(d.terms, term...), w.append(d.postings, postings, length)
	d.termEnds, d.postingEnds = append(d.termEnds, uint64(len(d.terms))), append(d.postingEnds, uint64(len(d.postings)))
}

func piece(data []byte, ends []uint64, i int) []byte {
	if i == 0 {
		return data[:ends[0]]
	}
	return data[ends[i-1]:ends[i]]
}

func (d *dictionary) term(i int) []byte { return piece(d.terms, d.termEnds, i) }

func (d *dictionary) postingsAt(i int) []byte { return piece(d.postings, d.postingEnds, i) }

// first returns the number of the first term that does not sort before text.
func (d *dictionary) first(text string) int {
	return sort.Search(len(d.termEnds), func(i int) bool { return string(d.term(i)) >= text })
}

// lookUp returns a term's postings, or nil.
func (d *dictionary) lookUp(term string) []byte {
	if i := d.first(term); i < len(d.termEnds) && string(d.term(i)) == term {
		return d.postingsAt(i)
	}
	return nil
}

// Fields is a set of an index's fields: bit i stands for field i.
type Fields uint32

// AllFields returns the set of the first n fields.
func AllFields(n int) Fields { return 1<<n - 1 }

// length returns the number of words that a document has in some of its fields.
func (s *segment) length(doc uint32, fields Fields) (words uint32) {
	for field, n := range s.lengths[int(doc)*s.fields:][:s.fields] {
		words += n * uint32(fields>>field&1)
	}
	return words
}

func (s *segment) fullLength(doc uint32) uint32 { return s.length(doc, AllFields(s.fields)) }

// Save writes the segment.
func (s *segment) Save(out io.Writer) error {
	w := section.NewWriter(out)
	w.Ints(s.fields, s.words)
	section.Write(w, s.ids)
	section.Write(w, s.lengths)
	section.Write(w, s.termEnds)
	section.Write(w, s.terms)
	section.Write(w, s.postingEnds)
	section.Write(w, s.postings)
	return w.Err()
}

func openSegment(data []byte, fields int) (*segment, error) {
	r, s := section.NewReader(data), &segment{}
	r.Ints(&s.fields, &s.words)
	s.ids, s.lengths = section.Read[int64](r), section.Read[uint32](r)
	s.termEnds, s.terms = section.Read[uint64](r), section.Read[byte](r)
	s.postingEnds, s.postings = section.Read[uint64](r), section.Read[byte](r)
	last := len(s.termEnds) - 1
	r.Require(s.fields == fields && len(s.lengths) == len(s.ids)*fields && last >= 0 && len(s.postingEnds) == last+1 &&
		s.termEnds[last] == uint64(len(s.terms)) && s.postingEnds[last] == uint64(len(s.postings)), "a segment does not add up")
	return s, r.Err()
}

// layer is a segment less the documents that have been removed or replaced since it was made.
type layer struct {
	*segment
	// dead is nil when there are none. It never changes once another goroutine can see it.
	dead      *roaring.Bitmap
	deadWords int
}

func (l *layer) isDead(doc uint32) bool { return l.dead != nil && l.dead.Contains(doc) }

func (l *layer) live() int {
	if l.dead == nil {
		return len(l.ids)
	}
	return len(l.ids) - int(l.dead.GetCardinality())
}

// without returns the layer less the documents with these ids.
func (l layer) without(ids []int64) layer {
	owned := false
	for _, id := range ids {
		at, ok := slices.BinarySearch(l.ids, id)
		if doc := uint32(at); ok && !l.isDead(doc) {
			if !owned && l.dead == nil {
				l.dead = roaring.New()
			} else if !owned {
				l.dead = l.dead.Clone()
			}
			owned = true
			l.dead.Add(doc)
			l.deadWords += int(l.fullLength(doc))
		}
	}
	return l
}

// liveCount returns how many of a cursor's documents are not dead, and rewinds it.
func (l *layer) liveCount(c *cursor) int {
	live := c.total
	if l.dead == nil {
		return live
	}
	for dead := l.dead.Iterator(); c.doc != noDocument; {
		if dead.AdvanceIfNeeded(c.doc); !dead.HasNext() {
			break
		}
		if c.seek(dead.Next()) {
			live--
		}
	}
	c.load(0)
	return live
}
