// Package ivfpq is an inverted file with product quantization (Jégou, Douze and Schmid, 2011): a
// small index that keeps each vector as its nearest centroid and one byte for each few dimensions
// of what remains.
//
// It is part of the engine and not offered as API.
package ivfpq

import (
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/simd"
)

// Maker makes inverted files.
var Maker = vector.Maker{Build: build, Open: open}

// codewords is the number of centroids of a sub-vector: what one byte can name.
const codewords = 256

// lists is stored as these sections, in order:
//
//	header     subVectors, probes, refine, end
//	space      see vector.Space
//	coarse     matrix and squares of the partitions' centroids
//	fine       matrix and squares of the sub-vectors' codebooks, one after another
//	starts     for each partition and one more, the number of entries before it
//	slots, biases, codes   for each entry: its slot, its bias and a byte for each sub-vector
//
// An entry stands for c+r, a centroid and a residual. Its squared distance from q is
// |q−c|² − 2q·r + (2c·r + |r|²), and the last term is its bias. So one table of q·r serves every
// partition. Under Dot the bias is zero.
type lists struct {
	config       vector.Config
	space        vector.Space
	subVectors   int
	coarse, fine codebook
	// probes is the number of partitions to read, and refine the number of candidates to return
	// for each result, as calibrate found them.
	probes, refine int
	// end is the next slot.
	end    int
	starts []uint32
	entries
}

type entries struct {
	slots  []uint32
	biases []float32
	codes  []byte
}

func (l *lists) partitions() int { return len(l.starts) - 1 }

// subVector returns the dimensions that sub-vector s covers, and its codebook.
func (l *lists) subVector(s int) (from, to int, book codebook) {
	from, to = s*l.config.Dimensions/l.subVectors, (s+1)*l.config.Dimensions/l.subVectors
	return from, to, codebook{l.fine.matrix[from*codewords : to*codewords], l.fine.squares[s*codewords:][:codewords]}
}

func columnsFor(partitions int) int {
	return (partitions + simd.ColumnBlock - 1) / simd.ColumnBlock * simd.ColumnBlock
}

// Save implements vector.Structure.
func (l *lists) Save(w *section.Writer) {
	w.Ints(l.subVectors, l.probes, l.refine, l.end)
	l.space.Save(w)
	for _, floats := range [][]float32{l.coarse.matrix, l.coarse.squares, l.fine.matrix, l.fine.squares} {
		section.Write(w, floats)
	}
	section.Write(w, l.starts)
	section.Write(w, l.slots)
	section.Write(w, l.biases)
	section.Write(w, l.codes)
}

func open(r *section.Reader, c vector.Config, slots int) (vector.Structure, error) {
	l := &lists{config: c}
	r.Ints(&l.subVectors, &l.probes, &l.refine, &l.end)
	l.space = vector.OpenSpace(r, c)
	l.coarse = codebook{section.Read[float32](r), section.Read[float32](r)}
	l.fine = codebook{section.Read[float32](r), section.Read[float32](r)}
	l.starts = section.Read[uint32](r)
	l.entries = entries{section.Read[uint32](r), section.Read[float32](r), section.Read[byte](r)}
	r.Require(l.subVectors > 0 && l.subVectors <= c.Dimensions && l.partitions() > 0 &&
		len(l.coarse.squares) == columnsFor(l.partitions()) && len(l.coarse.matrix) == c.Dimensions*len(l.coarse.squares) &&
		len(l.fine.squares) == l.subVectors*codewords && len(l.fine.matrix) == c.Dimensions*codewords &&
		l.probes > 0 && l.refine > 0, "its codebooks have the wrong length")
	r.Require(l.end == slots && l.partitions() > 0 && slices.IsSorted(l.starts) && int(l.starts[l.partitions()]) == len(l.slots) &&
		len(l.biases) == len(l.slots) && len(l.codes) == len(l.slots)*l.subVectors, "its lists do not add up")
	return l, r.Err()
}

// Check implements vector.Structure.
func (l *lists) Check(live func(slot uint32) bool) error {
	listed := make([]bool, l.end)
	for _, slot := range l.slots {
		if int(slot) >= l.end || listed[slot] {
			return fault.New(fault.Corrupt, "", "row %d is listed twice or out of range", slot)
		}
		listed[slot] = true
	}
	for slot, ok := range listed {
		if ok != live(uint32(slot)) {
			return fault.New(fault.Corrupt, "", "the lists and the table of ids disagree about row %d", slot)
		}
	}
	return nil
}
