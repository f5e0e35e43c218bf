package fulltext

import (
	"bytes"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/internal/fanout"
)

// merge makes one segment of the live documents of layers.
func merge(job fanout.Job, layers []layer) (*segment, error) {
	merged, renumbered := mergeDocuments(layers)
	// The terms are cut into ranges, which are merged side by side.
	const termsPerRange = 2048
	widest := slices.MaxFunc(layers, func(a, b layer) int { return len(a.termEnds) - len(b.termEnds) })
	ranges := make([]dictionary, 1+(len(widest.termEnds)-1)/termsPerRange)
	err := job.Each(len(ranges), func(_, r int) error {
		at, end := make([]int, len(layers)), make([]int, len(layers))
		for i, l := range layers {
			if end[i] = len(l.termEnds); r+1 < len(ranges) {
				end[i] = l.first(string(widest.term((r + 1) * termsPerRange)))
			}
			if r > 0 {
				at[i] = l.first(string(widest.term(r * termsPerRange)))
			}
		}
		ranges[r] = merged.mergeTerms(layers, renumbered, at, end)
		return nil
	})
	size := 0
	for _, d := range ranges {
		size += len(d.postings)
	}
	merged.postings = make([]byte, 0, size)
	for _, d := range ranges {
		for i := range d.termEnds {
			merged.termEnds = append(merged.termEnds, uint64(len(merged.terms))+d.termEnds[i])
			merged.postingEnds = append(merged.postingEnds, uint64(len(merged.postings))+d.postingEnds[i])
		}
		merged.terms, merged.postings = append(merged.terms, d.terms...), append(merged.postings, d.postings...)
	}
	return merged, err
}

// mergeDocuments returns a segment without terms, and each old document's number in it, or noDocument.
func mergeDocuments(layers []layer) (*segment, [][]uint32) {
	type origin struct {
		id         int64
		layer, doc uint32
	}
	live := 0
	for i := range layers {
		live += layers[i].live()
	}
	origins, renumbered := make([]origin, 0, live), make([][]uint32, len(layers))
	for i, l := range layers {
		renumbered[i] = slices.Repeat([]uint32{noDocument}, len(l.ids))
		for doc, id := range l.ids {
			if !l.isDead(uint32(doc)) {
				origins = append(origins, origin{id, uint32(i), uint32(doc)})
			}
		}
	}
	sort.Slice(origins, func(i, j int) bool { return origins[i].id < origins[j].id })
	fields := layers[0].fields
	s := &segment{fields: fields, ids: make([]int64, live), lengths: make([]uint32, live*fields)}
	for doc, o := range origins {
		s.ids[doc], renumbered[o.layer][o.doc] = o.id, uint32(doc)
		copy(s.lengths[doc*fields:][:fields], layers[o.layer].lengths[int(o.doc)*fields:])
		s.words += int(s.fullLength(uint32(doc)))
	}
	return s, renumbered
}

// mergeTerms merges the terms from at[i] up to end[i] of each layer i.
func (s *segment) mergeTerms(layers []layer, renumbered [][]uint32, at, end []int) (merged dictionary) {
	var w postingsWriter
	var c cursor
	var postings []posting
	for {
		var term []byte
		for i := range layers {
			if at[i] < end[i] && (term == nil || bytes.Compare(layers[i].term(at[i]), term) < 0) {
				term = layers[i].term(at[i])
			}
		}
		if term == nil {
			return merged
		}
		postings = postings[:0]
		sorted := true
		for i := range layers {
			if at[i] == end[i] || !bytes.Equal(layers[i].term(at[i]), term) {
				continue
			}
			for c.open(layers[i].postingsAt(at[i])); c.doc != noDocument; c.next() {
				if doc := renumbered[i][c.doc]; doc != noDocument {
					sorted = sorted && (len(postings) == 0 || postings[len(postings)-1].doc < doc)
					postings = append(postings, posting{doc, c.count(), c.encodedPlaces()})
				}
			}
			at[i]++
		}
		if !sorted {
			sort.Slice(postings, func(i, j int) bool { return postings[i].doc < postings[j].doc })
		}
		if len(postings) > 0 {
			merged.add(term, postings, &w, s.fullLength)
		}
	}
}
