package fulltext

import (
	"encoding/binary"
	"slices"
	"sort"
	"strings"
)

// Document is a node's text, with one string for each field.
type Document struct {
	ID     int64
	Fields []string
}

// Size returns the bytes of text.
func (d Document) Size() (bytes int) {
	for _, text := range d.Fields {
		bytes += len(text)
	}
	return bytes
}

// occurrence is a term at a place in a document.
type occurrence struct{ term, doc, place uint32 }

// vocabulary numbers terms in order of appearance.
type vocabulary struct {
	config Config
	terms  []string
	// byText spares stemming a word twice. Without stemming it is the same map as byTerm.
	byText, byTerm map[string]uint32
}

func newVocabulary(c Config) *vocabulary {
	v := &vocabulary{config: c, byTerm: map[string]uint32{}}
	if v.byText = v.byTerm; c.Stem {
		v.byText = map[string]uint32{}
	}
	return v
}

func (v *vocabulary) number(text string) uint32 {
	if n, ok := v.byText[text]; ok {
		return n
	}
	// A copy keeps the keys close together in memory, which the lookups above repay.
	text = strings.Clone(text)
	term := v.config.term(text)
	n, ok := v.byTerm[term]
	if !ok {
		n = uint32(len(v.terms))
		v.terms, v.byTerm[term] = append(v.terms, term), n
	}
	v.byText[text] = n
	return n
}

// invert makes a segment of documents that are in order of id. It leaves out those without a word.
func invert(c Config, fields int, docs []Document) *segment {
	s, vocabulary := &segment{fields: fields}, newVocabulary(c)
	var tokens []token
	const typicalWord = 6 // bytes, with its space
	size := 0
	for _, doc := range docs {
		size += doc.Size()
	}
	occurrences := make([]occurrence, 0, size/typicalWord+len(docs))
	s.ids, s.lengths = make([]int64, 0, len(docs)), make([]uint32, 0, len(docs)*fields)
	lengths := make([]uint32, fields)
	for _, doc := range docs {
		before := len(occurrences)
		clear(lengths)
		for field, text := range doc.Fields {
			tokens = tokenize(tokens[:0], text)
			for _, t := range tokens {
				place := t.position*uint32(fields) + uint32(field)
				occurrences = append(occurrences, occurrence{vocabulary.number(t.text), uint32(len(s.ids)), place})
				if t.kind != pair {
					lengths[field]++
					s.words++
				}
			}
		}
		if len(occurrences) > before {
			s.ids, s.lengths = append(s.ids, doc.ID), append(s.lengths, lengths...)
		}
	}
	s.addTerms(vocabulary.terms, groupByTerm(occurrences, len(vocabulary.terms)))
	return s
}

// groupByTerm is a counting sort, which keeps each term's occurrences in order of document.
func groupByTerm(occurrences []occurrence, terms int) [][]occurrence {
	counts := make([]int, terms)
	for _, o := range occurrences {
		counts[o.term]++
	}
	groups, room := make([][]occurrence, terms), make([]occurrence, len(occurrences))
	for term, n := range counts {
		groups[term], room = room[:0], room[n:]
	}
	for _, o := range occurrences {
		groups[o.term] = append(groups[o.term], o)
	}
	return groups
}

func (s *segment) addTerms(terms []string, groups [][]occurrence) {
	sort.Slice(groups, func(i, j int) bool { return terms[groups[i][0].term] < terms[groups[j][0].term] })
	var w postingsWriter
	var postings []posting
	var places []uint64
	var encoded []byte
	for _, group := range groups {
		term := terms[group[0].term]
		for postings, encoded = postings[:0], encoded[:0]; len(group) > 0; group = group[len(places):] {
			places = places[:0]
			for len(places) < len(group) && group[len(places)].doc == group[0].doc {
				places = append(places, uint64(group[len(places)].place))
			}
			if len(places) > 1 {
				slices.Sort(places)
			}
			start, last := len(encoded), uint64(0)
			for _, place := range places {
				encoded, last = binary.AppendUvarint(encoded, place-last), place
			}
			postings = append(postings, posting{group[0].doc, uint32(len(places)), encoded[start:]})
		}
		s.add([]byte(term), postings, &w, s.fullLength)
	}
}
