//go:build !windows

package coderhnsw

import (
	"bytes"
	"cmp"
	"math/rand"
	"slices"

	"github.com/coder/hnsw"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/index"
)

func init() {
	index.Register(vector.CoderHNSW, vector.Maker{Build: build, Open: open})
	for _, metric := range []vector.Metric{vector.Cosine, vector.L2, vector.Dot} {
		hnsw.RegisterDistanceFunc("uniq."+metric.String(), distances[metric])
	}
}

// The library finds a function's name by its address, so each metric needs one of its own.
var distances = [...]hnsw.DistanceFunc{
	vector.Cosine: func(a, b []float32) float32 { return measure(vector.Cosine, a, b) },
	vector.L2:     func(a, b []float32) float32 { return measure(vector.L2, a, b) },
	vector.Dot:    func(a, b []float32) float32 { return measure(vector.Dot, a, b) },
}

func measure(metric vector.Metric, a, b []float32) float32 {
	distance, _ := metric.Distance(a, b)
	return float32(distance)
}

// adapter is a graph that never changes once built, since the library has no locks and cannot
// safely replace a key. Removed rows stay in it and are filtered out; rows added later, in the
// slots from the graph's length up to end, are all candidates.
//
// It is stored as one section, which holds what the library's Export writes.
type adapter struct {
	config vector.Config
	graph  *hnsw.Graph[uint32]
	end    int
}

func build(job fanout.Job, c vector.Config, vectors [][]float32) (vector.Structure, error) {
	graph := hnsw.NewGraph[uint32]()
	graph.Distance, graph.Rng = distances[c.Metric], rand.New(rand.NewSource(1))
	graph.M, graph.EfSearch = cmp.Or(c.M, graph.M), cmp.Or(c.EfConstruction, graph.EfSearch)
	for slot, v := range vectors {
		if err := job.Err(); err != nil {
			return nil, err
		}
		graph.Add(hnsw.MakeNode(uint32(slot), slices.Clone(v)))
	}
	return adapter{c, graph, len(vectors)}, nil
}

// Search implements vector.Structure.
func (a adapter) Search(p *vector.Probe, dst []uint32) []uint32 {
	start := len(dst)
	if passing, held := p.Filter.Share(); a.Scans(p, passing, held) {
		return append(dst, p.Filter.Slots()...)
	}
	for _, node := range a.graph.Search(p.Vector, max(p.K, cmp.Or(p.Ef, a.graph.EfSearch))) {
		if p.Filter.Has(node.Key) {
			dst = append(dst, node.Key)
		}
	}
	if len(dst)-start < p.K {
		return append(dst[:start], p.Filter.Slots()...)
	}
	for slot := uint32(a.graph.Len()); int(slot) < a.end; slot++ {
		if p.Filter.Has(slot) {
			dst = append(dst, slot)
		}
	}
	return dst
}

// Scans implements vector.Structure. The library cannot filter, so it serves only when most rows pass.
func (a adapter) Scans(_ *vector.Probe, passing, held int) bool { return 2*passing < held }

// Extend implements vector.Structure.
func (a adapter) Extend(_ fanout.Job, _ []uint32, added [][]float32) (vector.Structure, error) {
	a.end += len(added)
	return a, nil
}

// Repack implements vector.Structure.
func (a adapter) Repack(job fanout.Job, vectors [][]float32, _ []uint32) (vector.Structure, error) {
	return build(job, a.config, vectors)
}

// Check implements vector.Structure.
func (a adapter) Check(func(uint32) bool) error {
	for slot := range uint32(a.graph.Len()) {
		if v, _ := a.graph.Lookup(slot); len(v) != a.config.Dimensions {
			return fault.New(fault.Corrupt, "", "the graph lacks row %d", slot)
		}
	}
	return nil
}

// Save implements vector.Structure.
func (a adapter) Save(w *section.Writer) {
	var exported bytes.Buffer
	w.Fail(a.graph.Export(&exported))
	section.Write(w, exported.Bytes())
}

func open(r *section.Reader, c vector.Config, slots int) (vector.Structure, error) {
	graph := hnsw.NewGraph[uint32]()
	err := graph.Import(bytes.NewReader(section.Read[byte](r)))
	r.Require(err == nil && graph.Len() <= slots, "coder/hnsw cannot read its graph")
	return adapter{c, graph, slots}, r.Err()
}
