package fulltext

import (
	"bytes"
	"slices"
)

// postingsOf returns the postings of a clause within some fields. A phrase, a prefix, and a term in
// only some of the fields each count as one term, whose postings are made here, without places.
func (s *segment) postingsOf(c *clause, fields Fields) []byte {
	var postings []posting
	switch {
	case c.prefix != "":
		postings = s.prefixPostings(c, fields)
	case len(c.terms) > 1:
		postings = s.phrasePostings(c, fields)
	case fields == AllFields(s.fields):
		return s.lookUp(c.terms[0])
	default:
		s.eachCount(s.lookUp(c.terms[0]), fields, new(cursor), func(doc, count uint32) {
			postings = append(postings, posting{doc: doc, count: count})
		})
	}
	var w postingsWriter
	return w.append(nil, postings, func(doc uint32) uint32 { return s.length(doc, fields) })
}

// eachCount visits the documents that have a term in some fields.
func (s *segment) eachCount(postings []byte, fields Fields, c *cursor, visit func(doc, count uint32)) {
	var places []uint32
	for c.open(postings); c.doc != noDocument; c.next() {
		count := c.count()
		if fields != AllFields(s.fields) {
			places = s.within(c.places(places[:0]), fields)
			count = uint32(len(places))
		}
		if count > 0 {
			visit(c.doc, count)
		}
	}
}

func (s *segment) within(places []uint32, fields Fields) []uint32 {
	return slices.DeleteFunc(places, func(place uint32) bool { return fields>>(place%uint32(s.fields))&1 == 0 })
}

func (s *segment) prefixPostings(c *clause, fields Fields) (postings []posting) {
	var found []uint64 // each a document above a count
	var cur cursor
	add := func(doc, count uint32) { found = append(found, uint64(doc)<<32|uint64(count)) }
	prefix := []byte(c.prefix)
	for i := s.first(c.prefix); i < len(s.termEnds) && bytes.HasPrefix(s.term(i), prefix); i++ {
		s.eachCount(s.postingsAt(i), fields, &cur, add)
	}
	// A whole word's stem may be shorter than the word.
	if stem := c.terms[0]; !bytes.HasPrefix([]byte(stem), prefix) {
		s.eachCount(s.lookUp(stem), fields, &cur, add)
	}
	// Adding up in an array of all documents beats sorting, once there is enough to add.
	if 64*len(found) > len(s.ids) {
		counts := make([]uint32, len(s.ids))
		for _, f := range found {
			counts[f>>32] += uint32(f)
		}
		found = found[:0]
		for doc, count := range counts {
			if count > 0 {
				add(uint32(doc), count)
			}
		}
	}
	slices.Sort(found)
	postings = make([]posting, 0, len(found))
	for i, f := range found {
		if i == 0 || found[i-1]>>32 != f>>32 {
			postings = append(postings, posting{doc: uint32(f >> 32)})
		}
		postings[len(postings)-1].count += uint32(f)
	}
	return postings
}

func (s *segment) phrasePostings(c *clause, fields Fields) (postings []posting) {
	var cursors []*cursor
	for _, term := range c.terms {
		data := s.lookUp(term)
		if data == nil {
			return nil
		}
		cursors = append(cursors, new(cursor))
		cursors[len(cursors)-1].open(data)
	}
	rarest := slices.MinFunc(cursors, func(a, b *cursor) int { return a.total - b.total })
	var starts, places []uint32
	for ; rarest.doc != noDocument; rarest.next() {
		if slices.ContainsFunc(cursors, func(c *cursor) bool { return !c.seek(rarest.doc) }) {
			continue
		}
		starts = s.within(cursors[0].places(starts[:0]), fields)
		for i := 1; i < len(cursors) && len(starts) > 0; i++ {
			places = cursors[i].places(places[:0])
			starts = slices.DeleteFunc(starts, func(start uint32) bool {
				_, ok := slices.BinarySearch(places, start+c.offsets[i]*uint32(s.fields))
				return !ok
			})
		}
		if len(starts) > 0 {
			postings = append(postings, posting{doc: rarest.doc, count: uint32(len(starts))})
		}
	}
	return postings
}
