// Package wgf reads and writes WIA's binary format. The specification gives only its outline;
// docs/formats.md settles the rest.
//
// It is part of the engine and not offered as API.
package wgf

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// Magic starts every file.
const Magic = "WGF1"

const (
	version    = 1
	headerSize = 32
	// hasChecksum is the flag for a CRC-32 of all the rest at the end of the file.
	hasChecksum = 1
)

type writer struct {
	out             *bufio.Writer
	sum             uint32
	record, encoded []byte
}

// Write writes the graph.
func Write(g *graph.Source, out *bufio.Writer) error {
	if err := g.AssignIDs(graph.IDRules{}); err != nil {
		return err
	}
	g.WarnOfSchema()
	g.WarnOfMetadata()
	properties := 0
	if err := g.Nodes(func(n *graph.Node) error { properties += len(n.Props) + 1; return nil }); err != nil {
		return err
	}
	if err := g.Edges(func(e *graph.Edge) error { properties += len(e.Props); return nil }); err != nil {
		return err
	}
	w := &writer{out: out}
	w.record = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16([]byte(Magic), version), hasChecksum)
	for _, count := range []int64{g.Counts.Nodes, g.Counts.Edges, int64(properties)} {
		w.record = binary.BigEndian.AppendUint64(w.record, uint64(count))
	}
	if err := w.flush(); err != nil {
		return err
	}
	if err := g.Nodes(func(n *graph.Node) error {
		if len(n.Labels) > math.MaxUint8 {
			return tooMany(len(n.Labels), "labels", math.MaxUint8)
		}
		w.record = append(binary.AppendUvarint(w.record, uint64(g.Number(n.VID))), byte(len(n.Labels)))
		for _, label := range n.Labels {
			w.text(label)
		}
		n.Props.Add(graph.IDKey, n.ID)
		return w.props(n.Props)
	}); err != nil {
		return err
	}
	number := uint64(0)
	if err := g.Edges(func(e *graph.Edge) error {
		w.record = binary.AppendUvarint(w.record, number)
		number++
		w.text(e.Type)
		w.record = binary.AppendUvarint(binary.AppendUvarint(w.record, uint64(g.Number(e.Src))), uint64(g.Number(e.Dst)))
		return w.props(e.Props)
	}); err != nil {
		return err
	}
	w.record = binary.BigEndian.AppendUint32(w.record, w.sum)
	return w.flush()
}

func tooMany(count int, what string, limit int) error {
	return fault.New(fault.Limit, "", "a node or an edge has %d %s, and the format holds at most %d", count, what, limit)
}

func (w *writer) text(s string) {
	w.record = append(binary.AppendUvarint(w.record, uint64(len(s))), s...)
}

func (w *writer) props(props graph.Props) error {
	if len(props) > math.MaxUint16 {
		return tooMany(len(props), "properties", math.MaxUint16)
	}
	w.record = binary.BigEndian.AppendUint16(w.record, uint16(len(props)))
	for _, prop := range props {
		w.text(prop.Key)
		w.encoded = value.AppendBinary(w.encoded[:0], prop.Value)
		w.record = append(binary.AppendUvarint(append(w.record, w.encoded[0]), uint64(len(w.encoded)-1)), w.encoded[1:]...)
	}
	return w.flush()
}

func (w *writer) flush() error {
	w.sum = crc32.Update(w.sum, crc32.IEEETable, w.record)
	_, err := w.out.Write(w.record)
	w.record = w.record[:0]
	return err
}
