package hnsw

import (
	"encoding/binary"
	"math"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/grow"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/simd"
)

// rows holds the form of each vector that the graph is walked over: 8-bit codes where they are
// fine enough, and otherwise the floats themselves.
//
// A code row is a position in space divided by the row's own scale and rounded, in the layout of
// simd.ScoreCodes. Its bias is the squared length of what the codes stand for, so a score is a
// squared distance less a constant of the query. Under Dot the bias is zero.
type rows struct {
	metric vector.Metric
	dims   int
	// stride is the length of a code row, and zero when floats are kept.
	stride int
	space  vector.Space
	codes  grow.Slice[byte]
	floats grow.Slice[float32]
}

// point is a vector ready to be scored against rows.
type point struct {
	codes       []byte
	scale, bias float32
	floats      []float32
	placed      []float32
}

func codeStride(dims int) int {
	return (dims + simd.CodeTrailer + simd.CodeAlign - 1) &^ (simd.CodeAlign - 1)
}

// newRows encodes vectors, of which there must be at least one.
func newRows(job fanout.Job, c vector.Config, vectors [][]float32) (rows, error) {
	plain := rows{metric: c.Metric, dims: c.Dimensions, space: vector.NewSpace(c.Metric, vectors)}
	if !c.Unquantized && 4*c.Dimensions > codeStride(c.Dimensions) {
		coded := plain
		coded.stride = codeStride(c.Dimensions)
		coded, err := coded.with(job, vectors)
		if err != nil {
			return rows{}, err
		}
		if fine, err := coded.fineEnough(job, len(vectors)); fine || err != nil {
			return coded, err
		}
	}
	return plain.with(job, vectors)
}

// with returns r with more rows.
func (r rows) with(job fanout.Job, vectors [][]float32) (rows, error) {
	if r.stride == 0 {
		var added []float32
		r.floats, added = r.floats.Extend(len(vectors) * r.dims)
		for i, v := range vectors {
			copy(added[i*r.dims:], v)
		}
		return r, nil
	}
	var added []byte
	r.codes, added = r.codes.Extend(len(vectors) * r.stride)
	return r, job.Ranges(len(vectors), 1024, func(_, from, to int) {
		var p point
		for i := from; i < to; i++ {
			r.encode(&p, vectors[i])
			row := added[i*r.stride:][:r.stride]
			copy(row, p.codes)
			binary.LittleEndian.PutUint32(row[r.stride-8:], math.Float32bits(p.scale))
			binary.LittleEndian.PutUint32(row[r.stride-4:], math.Float32bits(p.bias))
		}
	})
}

// encode makes p stand for v.
func (r *rows) encode(p *point, v []float32) {
	if r.stride == 0 {
		p.floats = v
		return
	}
	p.placed, p.codes = resize(p.placed, r.dims), resize(p.codes, r.stride)
	peak := max(r.space.Place(p.placed, v), 1e-30)
	inverse, codes, squares := 127/peak, p.codes[:len(p.placed)], 0
	for d, x := range p.placed {
		code := int(x*inverse+128.5) - 128
		codes[d] = byte(code)
		squares += code * code
	}
	clear(p.codes[r.dims:])
	p.scale, p.bias = peak/127, 0
	if r.metric != vector.Dot {
		p.bias = float32(squares) * p.scale * p.scale
	}
}

// load makes p stand for a row.
func (r *rows) load(p *point, slot uint32) {
	if r.stride == 0 {
		p.floats = r.floatRow(slot)
		return
	}
	p.codes = resize(p.codes, r.stride)
	copy(p.codes, r.codes.Items()[int(slot)*r.stride:])
	trailer := p.codes[r.stride-simd.CodeTrailer:]
	p.scale = math.Float32frombits(binary.LittleEndian.Uint32(trailer))
	p.bias = math.Float32frombits(binary.LittleEndian.Uint32(trailer[4:]))
	binary.LittleEndian.PutUint64(trailer, 0)
}

func (r *rows) floatRow(slot uint32) []float32 { return r.floats.Items()[int(slot)*r.dims:][:r.dims] }

// score sets out[i] so that out[i]+p.offset() grows with the distance from p to slots[i].
func (r *rows) score(p *point, slots []uint32, out []float32) {
	if r.stride != 0 {
		simd.ScoreCodes(p.codes, r.codes.Items(), slots, -2*p.scale, out)
		return
	}
	for _, slot := range slots {
		simd.Prefetch(r.floatRow(slot)[:min(r.dims, 32)])
	}
	for i, slot := range slots {
		distance, _ := r.metric.Distance(p.floats, r.floatRow(slot))
		out[i] = float32(distance)
	}
}

// offset is what makes scores against different points comparable.
func (r *rows) offset(p *point) float32 {
	if r.stride == 0 {
		return 0
	}
	return p.bias
}

// doubt bounds how far rounding may have moved a score. Each coordinate is off by a uniform error
// of variance scale²/12; the bound is 2.5 standard deviations of their effect.
func (r *rows) doubt(p *point, s vector.Scored) float32 {
	if r.stride == 0 {
		return 0
	}
	scale := math.Float32frombits(binary.LittleEndian.Uint32(r.codes.Items()[(int(s.Slot())+1)*r.stride-simd.CodeTrailer:]))
	const deviations, typicalCode = 2.5, 50
	variance := (scale*scale + p.scale*p.scale) / 12
	lever := max(s.Score()+p.bias, 0) + variance*float32(r.dims)
	if r.metric == vector.Dot {
		lever = typicalCode * typicalCode * float32(r.dims) * scale * p.scale
	}
	return deviations * 2 * float32(math.Sqrt(float64(lever)*float64(variance)))
}

// contenders appends the slots of a sorted list that may be among its k nearest once measured exactly.
func (r *rows) contenders(dst []uint32, p *point, sorted []vector.Scored, k int) []uint32 {
	bound := float32(math.Inf(-1))
	for i, s := range sorted {
		switch doubt := r.doubt(p, s); {
		case i < k:
			bound = max(bound, s.Score()+doubt)
		case s.Score()-4*doubt > bound:
			return dst
		case s.Score()-doubt > bound:
			continue
		}
		dst = append(dst, s.Slot())
	}
	return dst
}

// fineEnough reports whether the codes tell near neighbours apart, judged on a sample. They do not
// for tight clusters that lie far from each other, or for vectors that vary in few directions.
func (r *rows) fineEnough(job fanout.Job, count int) (bool, error) {
	const samples, k, tooMany = 32, 10, 48
	all := sequence(0, count)
	sample := spread(all, samples)
	nearest, err := r.nearest(job, sample, all, tooMany)
	if err != nil {
		return false, err
	}
	var p point
	blurred := 0
	for i, slot := range sample {
		r.load(&p, slot)
		if len(r.contenders(nil, &p, nearest[i], k)) == tooMany {
			blurred++
		}
	}
	return blurred <= samples/8, nil
}

// nearest returns for each sampled row the k nearest others among slots, by scoring them all.
func (r *rows) nearest(job fanout.Job, sample, slots []uint32, k int) ([][]vector.Scored, error) {
	const together = 16 // samples that share one pass over memory
	nearest := make([][]vector.Scored, len(sample))
	return nearest, job.Ranges(len(sample), together, func(_, from, to int) {
		var points [together]point
		var lists [together]vector.Shortlist
		var scores [scanBlock]float32
		for i, slot := range sample[from:to] {
			r.load(&points[i], slot)
			lists[i].Reset(k + 1)
		}
		for at := 0; at < len(slots) && job.Context.Err() == nil; at += scanBlock {
			block := slots[at:min(at+scanBlock, len(slots))]
			for i := range to - from {
				r.score(&points[i], block, scores[:])
				lists[i].AddAll(block, scores[:])
			}
		}
		for i, slot := range sample[from:to] {
			for _, s := range lists[i].Sorted() {
				if s.Slot() != slot && len(nearest[from+i]) < k {
					nearest[from+i] = append(nearest[from+i], s)
				}
			}
		}
	})
}

// spread picks at most n of slots, evenly.
func spread(slots []uint32, n int) []uint32 {
	picked := make([]uint32, min(n, len(slots)))
	for i := range picked {
		picked[i] = slots[(2*i+1)*len(slots)/(2*len(picked))]
	}
	return picked
}

// resize returns s with length n and unspecified elements.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n)
}
