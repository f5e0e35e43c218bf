package nock

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/output"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/value"
)

// Style says how partitions are written.
type Style struct {
	CSV bool
	// Guard disarms text in CSV that a spreadsheet would run.
	Guard bool
}

// partition takes the rows of one file.
type partition interface {
	Append(row []value.Value) error
	Close() error
}

func (s Style) start(out *bufio.Writer) (partition, error) {
	if !s.CSV {
		return parquetfile.NewWriter(out, columns[:], nil)
	}
	header := make([]value.Value, width)
	for i, c := range columns {
		header[i] = value.String(c.Name)
	}
	p := &csvPartition{out: out, guard: s.Guard}
	return p, p.Append(header)
}

// csvPartition writes as pynock needs: strings in quotes, and True and False bare.
type csvPartition struct {
	out   *bufio.Writer
	guard bool
	line  []byte
}

func (p *csvPartition) Append(row []value.Value) error {
	p.line = p.line[:0]
	for _, v := range row {
		switch v := v.(type) {
		case value.String:
			if p.guard && cell.IsFormula(string(v)) {
				v = "'" + v
			}
			p.line = cell.AppendQuoted(p.line, string(v))
		case value.Bool:
			if v {
				p.line = append(p.line, "True"...)
			} else {
				p.line = append(p.line, "False"...)
			}
		default:
			p.line = value.AppendJSON(p.line, v)
		}
		p.line = append(p.line, ',')
	}
	p.line[len(p.line)-1] = '\n'
	_, err := p.out.Write(p.line)
	return err
}

func (p *csvPartition) Close() error { return nil }

type writer struct {
	g    *graph.Source
	out  partition
	row  [width]value.Value
	text []byte
}

func newWriter(g *graph.Source) (*writer, error) {
	g.WarnOfSchema()
	g.WarnOfMetadata()
	return &writer{g: g}, g.AssignIDs(graph.IDRules{Valid: func(id string) bool { return id != "" }})
}

// Write writes the graph as one partition.
func Write(g *graph.Source, out *bufio.Writer, style Style) error {
	w, err := newWriter(g)
	if err != nil {
		return err
	}
	if w.out, err = style.start(out); err != nil {
		return err
	}
	if err := g.Neighbourhoods(w.neighbourhood); err != nil {
		return err
	}
	return w.out.Close()
}

// shards cuts the nodes into runs of equal length, so that one file is open at a time.
type shards struct {
	*writer
	style          Style
	folder         *output.Folder
	file           *output.File
	count, current int64
	// shadows holds the nodes of other partitions that the current one's edges reach.
	shadows roaring64.Bitmap
}

// WritePartitions writes the graph as several partitions, each with shadows of the nodes that it refers to.
func WritePartitions(g *graph.Source, folder *output.Folder, count int, style Style) error {
	w, err := newWriter(g)
	if err != nil {
		return err
	}
	s := &shards{writer: w, style: style, folder: folder, count: int64(count), current: -1}
	if err := g.Neighbourhoods(func(n *graph.Node, edges []graph.Edge) error {
		if err := s.reach(s.home(n.VID)); err != nil {
			return err
		}
		for _, e := range edges {
			if s.home(e.Dst) != s.current {
				s.shadows.Add(uint64(e.Dst))
			}
		}
		return w.neighbourhood(n, edges)
	}); err != nil {
		return err
	}
	if err := s.reach(s.count - 1); err != nil {
		return err
	}
	return s.end()
}

func (s *shards) home(node value.VID) int64 { return s.g.Number(node) * s.count / s.g.NodeCount() }

// reach ends and starts partitions up to the one given.
func (s *shards) reach(partition int64) (err error) {
	for s.current < partition {
		if s.current >= 0 {
			if err := s.end(); err != nil {
				return err
			}
		}
		s.current++
		extension := "parquet"
		if s.style.CSV {
			extension = "csv"
		}
		if s.file, err = s.folder.Create(fmt.Sprintf("part_%d.%s", s.current, extension)); err != nil {
			return err
		}
		if s.out, err = s.style.start(s.file.Writer); err != nil {
			return err
		}
	}
	return nil
}

func (s *shards) end() error {
	for nodes := s.shadows.Iterator(); nodes.HasNext(); {
		node := value.VID(nodes.Next())
		s.reset(value.String(graph.IDText(s.g.ID(node))))
		s.row[shadow] = value.Int(s.home(node))
		if err := s.out.Append(s.row[:]); err != nil {
			return err
		}
	}
	s.shadows.Clear()
	if err := s.out.Close(); err != nil {
		return err
	}
	return s.file.Close()
}

// missing holds what the specification writes for no value.
var missing = [width]value.Value{
	edgeID: value.Int(-1), relName: value.String(""), dstName: value.String(""), truth: value.Float(1),
	shadow: value.Int(-1), isRDF: value.Bool(false), labels: value.String(""), props: value.String(""),
}

func (w *writer) reset(name value.Value) {
	w.row = missing
	w.row[srcName] = name
}

func (w *writer) neighbourhood(n *graph.Node, edges []graph.Edge) error {
	var name value.Value = value.String(graph.IDText(n.ID))
	w.reset(name)
	n.KeepIntegerID()
	if _, had := graph.Cut[value.Value](&n.Props, labelsKey); had {
		w.g.Warn("the property %s is left out, since this format keeps labels under that name", labelsKey)
	}
	if slices.ContainsFunc(n.Labels, func(l string) bool { return strings.Contains(l, ",") || l != strings.TrimSpace(l) }) {
		n.Props.Add(labelsKey, graph.StringList(n.Labels))
	}
	w.row[labels] = value.String(strings.Join(n.Labels, ","))
	if home, ok := n.Props.Get(graph.ShadowKey).(value.Int); ok && home >= 0 && home <= math.MaxInt32 {
		w.row[shadow], _ = graph.Cut[value.Int](&n.Props, graph.ShadowKey)
	}
	err := w.finish(n.Props)
	for i := 0; i < len(edges) && err == nil; i++ {
		e := &edges[i]
		w.reset(name)
		w.row[edgeID], w.row[relName], w.row[dstName] = value.Int(i), value.String(e.Type), value.String(graph.IDText(e.Target))
		err = w.finish(e.Props)
	}
	return err
}

// finish writes the row with its properties. A truth that 32 bits would change stays among them too.
func (w *writer) finish(p graph.Props) error {
	if t, ok := value.AsFloat(p.Get(truthKey)); ok && math.Abs(t) <= math.MaxFloat32 {
		if w.row[truth] = value.Float(t); parquetfile.Widen(float32(t)) == t {
			graph.Cut[value.Float](&p, truthKey)
		}
	}
	if rdf, _ := p.Get(rdfKey).(value.Bool); rdf {
		w.row[isRDF], _ = graph.Cut[value.Bool](&p, rdfKey)
	}
	if len(p) > 0 {
		w.text = w.g.AppendNoted(w.text[:0], p)
		w.row[props] = value.String(w.text)
	}
	return w.out.Append(w.row[:])
}
