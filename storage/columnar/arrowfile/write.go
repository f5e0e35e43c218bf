// Package arrowfile writes one record batch as an uncompressed Arrow IPC file.
//
// Arrow's own writer would link its compressors, its builders and their JSON decoder into every
// program, about 2 MB. Arrow's reader reads the files.
package arrowfile

import (
	"cmp"
	"encoding/binary"
	"io"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	flatbuffers "github.com/google/flatbuffers/go"
)

// These numbers, and the slots of tables, are from Arrow's Message.fbs and File.fbs.
const (
	magic        = "ARROW1"
	continuation = 0xFFFFFFFF
	version5     = 4

	headerSchema     = 1
	headerDictionary = 2
	headerBatch      = 3

	alignment = 8
)

// Column is a named array. It must not be a slice of another, and only its top level may have a dictionary.
type Column struct {
	Name string
	Data arrow.ArrayData
}

// Write writes columns of one length.
func Write(w io.Writer, columns ...Column) error {
	f := &file{w: w, b: flatbuffers.NewBuilder(1024)}
	f.write([]byte(magic))
	schema, err := schemaTable(f.b, columns)
	if err != nil {
		return err
	}
	f.message(headerSchema, schema, &body{})
	var dictionaries []block
	var rows body
	for id, column := range columns {
		rows.add(column.Data)
		if column.Data.DataType().ID() == arrow.DICTIONARY {
			dictionaries = append(dictionaries, f.dictionary(id, column.Data.Dictionary()))
		}
	}
	batch := f.message(headerBatch, rows.table(f.b), &rows)
	f.write(prefix(0))
	return f.footer(columns, dictionaries, batch)
}

// file keeps the first error of its writer.
type file struct {
	w       io.Writer
	b       *flatbuffers.Builder
	written int64
	err     error
}

// block says where a message lies.
type block struct{ offset, metadata, body int64 }

func padded(n int) int64 { return int64(n+alignment-1) &^ (alignment - 1) }

// write pads what it writes.
func (f *file) write(data []byte) {
	var zeros [alignment]byte
	for _, part := range [...][]byte{data, zeros[:padded(len(data))-int64(len(data))]} {
		if f.err == nil && len(part) != 0 {
			_, f.err = f.w.Write(part)
		}
	}
	f.written += padded(len(data))
}

// prefix starts a message with metadata of a size. One with none ends the stream.
func prefix(size int64) []byte {
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, continuation), uint32(size))
}

func (f *file) message(kind byte, header flatbuffers.UOffsetT, content *body) block {
	b := f.b
	b.StartObject(4)
	b.PrependInt64Slot(3, content.size, 0)
	b.PrependUOffsetTSlot(2, header, 0)
	b.PrependInt16Slot(0, version5, 0)
	b.PrependByteSlot(1, kind, 0)
	b.Finish(b.EndObject())
	metadata, start := b.FinishedBytes(), f.written
	f.write(append(prefix(padded(len(metadata))), metadata...))
	b.Reset()
	at := block{start, f.written - start, content.size}
	for _, buffer := range content.buffers {
		f.write(buffer)
	}
	return at
}

func (f *file) dictionary(id int, words arrow.ArrayData) block {
	var content body
	content.add(words)
	batch := content.table(f.b)
	f.b.StartObject(2)
	f.b.PrependInt64Slot(0, int64(id), 0)
	f.b.PrependUOffsetTSlot(1, batch, 0)
	return f.message(headerDictionary, f.b.EndObject(), &content)
}

func (f *file) footer(columns []Column, dictionaries []block, batch block) error {
	b := f.b
	schema, err := schemaTable(b, columns)
	if err = cmp.Or(f.err, err); err != nil {
		return err
	}
	var lists [2]flatbuffers.UOffsetT
	for i, blocks := range [...][]block{dictionaries, {batch}} {
		var words []int64
		for _, at := range blocks {
			// The size of the metadata is 32 bits and padding, which reads the same.
			words = append(words, at.offset, at.metadata, at.body)
		}
		lists[i] = structVector(b, words, 3)
	}
	b.StartObject(4)
	b.PrependUOffsetTSlot(3, lists[1], 0)
	b.PrependUOffsetTSlot(2, lists[0], 0)
	b.PrependUOffsetTSlot(1, schema, 0)
	b.PrependInt16Slot(0, version5, 0)
	b.Finish(b.EndObject())
	footer := b.FinishedBytes()
	_, err = f.w.Write(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), magic...))
	return err
}

// body is the buffers of a batch, with two words that describe each array and each buffer.
type body struct {
	buffers       [][]byte
	nodes, places []int64
	size          int64
}

func (c *body) add(data arrow.ArrayData) {
	c.nodes = append(c.nodes, int64(data.Len()), int64(data.NullN()))
	for _, buffer := range data.Buffers() {
		var content []byte
		if buffer != nil {
			content = buffer.Bytes()
		}
		c.buffers, c.places = append(c.buffers, content), append(c.places, c.size, int64(len(content)))
		c.size += padded(len(content))
	}
	for _, child := range data.Children() {
		c.add(child)
	}
}

func (c *body) table(b *flatbuffers.Builder) flatbuffers.UOffsetT {
	nodes, places := structVector(b, c.nodes, 2), structVector(b, c.places, 2)
	b.StartObject(3)
	b.PrependInt64Slot(0, c.nodes[0], 0)
	b.PrependUOffsetTSlot(1, nodes, 0)
	b.PrependUOffsetTSlot(2, places, 0)
	return b.EndObject()
}

// structVector makes a vector of structs of width words each.
func structVector(b *flatbuffers.Builder, words []int64, width int) flatbuffers.UOffsetT {
	b.StartVector(8*width, len(words)/width, alignment)
	for _, word := range slices.Backward(words) {
		b.PrependInt64(word)
	}
	return b.EndVector(len(words) / width)
}
