package wgf

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
)

// reader keeps its first failure, after which every read gives nothing.
type reader struct {
	*input.File
	in  *bufio.Reader
	err error
	// record holds the bytes read since the checksum was last brought up to date.
	record     []byte
	sum        uint32
	properties uint64
	names      map[string]string
	// listed holds the ids of nodes that are numbered 0, 1, …, and others those of the rest.
	listed []value.Value
	others map[uint64]value.Value
}

// Import adds a file's nodes and edges. Its records are numbered from 1, the nodes first.
func Import(f *input.File, sink *graph.Sink) error {
	bytes, err := f.Bytes()
	if err != nil {
		return err
	}
	defer bytes.Close()
	r := &reader{File: f, in: bufio.NewReaderSize(bytes, 64<<10), names: map[string]string{}, others: map[uint64]value.Value{}}
	header := slices.Clone(r.take(headerSize))
	if r.err != nil || string(header[:4]) != Magic {
		return input.Errorf("it does not start with a header of WIA's binary format")
	}
	flags := binary.BigEndian.Uint16(header[6:])
	if v := binary.BigEndian.Uint16(header[4:]); v != version || flags&^hasChecksum != 0 {
		return input.Errorf("it has version %d and flags %#x, and only version %d with flag %d is known", v, flags, version, hasChecksum)
	}
	nodes, edges := binary.BigEndian.Uint64(header[8:]), binary.BigEndian.Uint64(header[16:])
	if max(nodes, edges) > math.MaxInt64/2 {
		return input.Errorf("its header counts more nodes or edges than any file has")
	}
	origin := graph.Origin{Place: input.Place{File: f.Name, Unit: "record"}, IDKey: graph.IDKey}
	if err := sink.Rows(origin, func(rows *graph.Rows) error { return r.records(rows, nodes, nodes+edges) }); err != nil {
		return err
	}
	if want := binary.BigEndian.Uint64(header[24:]); r.properties != want {
		return input.Errorf("its header counts %d properties, and it has %d", want, r.properties)
	}
	return r.end(flags&hasChecksum != 0)
}

func (r *reader) records(rows *graph.Rows, nodes, total uint64) error {
	var n graph.Node
	var e graph.Edge
	for i := range total {
		var err error
		if line := int(i + 1); i < nodes {
			n.Line, n.Labels = line, n.Labels[:0]
			if r.node(&n); r.err == nil {
				err = rows.Node(&n)
			}
		} else if e.Line = line; r.edge(&e) {
			err = rows.Edge(&e)
		}
		if err = errors.Join(r.err, err); err != nil {
			return rows.Fail(int(i+1), err)
		}
		r.sum, r.record = crc32.Update(r.sum, crc32.IEEETable, r.record), r.record[:0]
	}
	return nil
}

func (r *reader) end(checked bool) error {
	if sum := crc32.Update(r.sum, crc32.IEEETable, r.record); checked {
		if stored := r.take(4); r.err != nil || binary.BigEndian.Uint32(stored) != sum {
			return input.Errorf("it is damaged: its checksum is wrong or missing")
		}
	}
	if _, err := r.in.ReadByte(); err == nil {
		return input.Errorf("it has more records than its header counts")
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func (r *reader) fail(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = input.Errorf("the file ends here, before all the records that its header counts")
	}
	if r.err == nil {
		r.err = err
	}
}

// take reads n bytes. Memory grows only as they arrive, so a false length costs nothing.
func (r *reader) take(n uint64) []byte {
	if n > uint64(max(r.MaxValueBytes, headerSize)) {
		r.fail(input.Errorf("a value is larger than the limit of %d bytes", r.MaxValueBytes))
	}
	start := len(r.record)
	for left := int(n); left > 0 && r.err == nil; {
		part, err := r.in.Peek(min(left, r.in.Size()))
		if r.record, left = append(r.record, part...), left-len(part); err != nil {
			r.fail(err)
		}
		_, _ = r.in.Discard(len(part)) // they have just been peeked at
	}
	if r.err != nil {
		return nil
	}
	return r.record[start:]
}

func (r *reader) byte() byte {
	if r.err != nil {
		return 0
	}
	b, err := r.in.ReadByte()
	if r.record = append(r.record, b); err != nil {
		r.fail(err)
	}
	return b
}

func (r *reader) varint() (n uint64) {
	for shift := 0; shift < 64; shift += 7 {
		b := r.byte()
		if n |= uint64(b&0x7F) << shift; b < 0x80 {
			return n
		}
	}
	r.fail(input.Errorf("a number has more than 64 bits"))
	return 0
}

func (r *reader) name() string {
	const mostNames = 4096
	text := r.take(r.varint())
	name, ok := r.names[string(text)]
	if !ok {
		if name = string(text); !utf8.ValidString(name) {
			r.fail(input.Errorf("a name is not UTF-8"))
		} else if len(r.names) < mostNames {
			r.names[name] = name
		}
	}
	return name
}

func (r *reader) props(props graph.Props) graph.Props {
	count := int(r.byte())<<8 | int(r.byte())
	r.properties += uint64(count)
	for i := 0; i < count && r.err == nil; i++ {
		key, tag := r.name(), r.byte()
		v, rest, err := value.DecodeBinary(append([]byte{tag}, r.take(r.varint())...))
		if err != nil || len(rest) > 0 {
			r.fail(input.Errorf("the value of the property %s is damaged", input.Quote(key)))
		}
		props.Add(key, v)
	}
	return props
}

func (r *reader) node(n *graph.Node) {
	number := r.varint()
	for range r.byte() {
		n.Labels = append(n.Labels, r.name())
	}
	n.Props = r.props(n.Props[:0])
	var named bool
	if n.ID, named = graph.Cut[value.Value](&n.Props, graph.IDKey); !named {
		n.ID = value.Int(number)
	}
	switch {
	case number < uint64(len(r.listed)) || r.others[number] != nil:
		r.fail(input.Errorf("two nodes have the number %d", number))
	case number == uint64(len(r.listed)):
		r.listed = append(r.listed, n.ID)
	default:
		r.others[number] = n.ID
	}
}

func (r *reader) edge(e *graph.Edge) bool {
	r.varint()
	e.Type = r.name()
	e.Source, e.Target = r.nodeID(), r.nodeID()
	e.Props = r.props(e.Props[:0])
	return r.err == nil
}

// nodeID reads the number of a node. One that the file lacks stands for the id of a node elsewhere.
func (r *reader) nodeID() value.Value {
	number := r.varint()
	if number < uint64(len(r.listed)) {
		return r.listed[number]
	}
	if id := r.others[number]; id != nil {
		return id
	}
	return value.Int(number)
}
