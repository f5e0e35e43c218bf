package fulltext

import (
	"bytes"
	"io"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/section"
)

const formatVersion = 1

// Pieces returns what to store: the stack, and then its segments. Versions share the pieces that
// they have in common.
func (x *Index) Pieces(job fanout.Job) ([]section.Piece, error) {
	s, err := x.resolve(job)
	if err != nil {
		return nil, err
	}
	pieces := []section.Piece{s}
	for _, l := range s.layers {
		pieces = append(pieces, l.segment)
	}
	return pieces, nil
}

// Save writes a section with formatVersion, and then for each layer one with its dead documents.
func (s *stack) Save(out io.Writer) error {
	w := section.NewWriter(out)
	w.Ints(formatVersion)
	for _, l := range s.layers {
		var dead []uint32
		if l.dead != nil {
			dead = l.dead.ToArray()
		}
		section.Write(w, dead)
	}
	return w.Err()
}

// Open returns the index whose pieces were saved, at least one. It and its forks point into them.
func Open(c Config, fields int, pieces [][]byte) (*Index, error) {
	x, r := New(c, fields), section.NewReader(pieces[0])
	r.Version(formatVersion)
	for _, data := range pieces[1:] {
		dead := section.Read[uint32](r)
		if r.Err() != nil {
			break
		}
		s, err := openSegment(data, fields)
		if err != nil {
			return nil, err
		}
		l := layer{segment: s}
		if len(dead) > 0 && r.Require(int(slices.Max(dead)) < len(s.ids), "a dead document is out of range") {
			l.dead = roaring.BitmapOf(dead...)
			for _, doc := range dead {
				l.deadWords += int(s.fullLength(doc))
			}
		}
		x.stack.layers = append(x.stack.layers, l)
	}
	return x, r.Err()
}

// Matches returns an error unless x holds the same documents and words as want, a new index of the
// data. Merged into one segment, the two must come out the same to the byte.
func (x *Index) Matches(job fanout.Job, want *Index) error {
	var flat [2]*segment
	for i, index := range []*Index{x, want} {
		s, err := index.resolve(job)
		if flat[i] = (&segment{}); err == nil && len(s.layers) > 0 {
			flat[i], err = merge(job, s.layers)
		}
		if err != nil {
			return err
		}
	}
	switch a, b := flat[0], flat[1]; {
	case !slices.Equal(a.ids, b.ids):
		return fault.New(fault.Corrupt, "", "its %d nodes are not the %d that have text", len(a.ids), len(b.ids))
	case !slices.Equal(a.lengths, b.lengths) || !slices.Equal(a.termEnds, b.termEnds) ||
		!bytes.Equal(a.terms, b.terms) || !bytes.Equal(a.postings, b.postings):
		return fault.New(fault.Corrupt, "", "its words differ from the nodes' text")
	}
	return nil
}
