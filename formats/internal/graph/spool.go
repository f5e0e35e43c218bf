package graph

import (
	"io"
	"os"
	"slices"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// spool keeps rows that must wait for the end of an import: in memory while they are few, and
// then in a temporary file.
type spool struct {
	blocks []spooled
	file   *os.File
	tail   []byte
}

// spooled is a block without its rows, which take size bytes.
type spooled struct {
	origin     Origin
	names      [][]string
	keys       []string
	rows, size int
}

const spoolMemory = 4 << 20

func (s *spool) put(b *Block, rows []int32) error {
	if len(rows) == 0 {
		return nil
	}
	start := len(s.tail)
	for _, row := range rows {
		name := int32(0)
		if len(b.NameOf) != 0 {
			name = b.NameOf[row]
		}
		s.tail = value.AppendBinary(value.AppendBinary(s.tail, value.Int(b.Lines[row])), value.Int(name))
	}
	for _, column := range b.vectors() {
		for _, row := range rows {
			s.tail = value.AppendBinary(s.tail, column.Get(int(row)))
		}
	}
	s.blocks = append(s.blocks, spooled{b.Origin, slices.Clone(b.Names), slices.Clone(b.Keys), len(rows), len(s.tail) - start})
	if len(s.tail) < spoolMemory {
		return nil
	}
	return s.spill()
}

func (b *Block) vectors() []*batch.Vector {
	vectors := []*batch.Vector{&b.IDs[0], &b.IDs[1]}
	for i := range b.Columns {
		vectors = append(vectors, &b.Columns[i])
	}
	return vectors
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "uniq-import-"); err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // where an open file can lose its name, a kill leaves nothing behind
	}
	_, err = s.file.Write(s.tail)
	s.tail = s.tail[:0]
	return err
}

// drain visits the blocks in the order in which they were put. visit must not put more.
func (s *spool) drain(visit func(*Block) error) error {
	defer s.close()
	if s.file != nil {
		if err := s.spill(); err != nil {
			return err
		}
		if _, err := s.file.Seek(0, io.SeekStart); err != nil {
			return err
		}
	}
	var b Block
	for _, head := range s.blocks {
		if s.file != nil {
			s.tail = batch.Resize(s.tail[:0], head.size)
			if _, err := io.ReadFull(s.file, s.tail); err != nil {
				return err
			}
		}
		if err := head.decode(s.tail[:head.size], &b); err != nil {
			return err
		}
		if s.file == nil {
			s.tail = s.tail[head.size:]
		}
		if err := visit(&b); err != nil {
			return err
		}
	}
	return nil
}

func (head spooled) decode(data []byte, b *Block) (err error) {
	values := make([]value.Value, 2*head.rows)
	next := func(n int) []value.Value {
		for i := 0; i < n && err == nil; i++ {
			values[i], data, err = value.DecodeBinary(data)
		}
		return values[:n]
	}
	b.Origin, b.Names, b.Keys, b.Lines, b.NameOf = head.origin, head.names, head.keys, b.Lines[:0], b.NameOf[:0]
	for pair := range slices.Chunk(next(2*head.rows), 2) {
		line, _ := pair[0].(value.Int)
		name, _ := pair[1].(value.Int)
		b.Lines, b.NameOf = append(b.Lines, int(line)), append(b.NameOf, int32(name))
	}
	b.Columns = batch.Resize(b.Columns, len(b.Keys))
	for _, column := range b.vectors() {
		column.Load(next(head.rows))
	}
	return err
}

func (s *spool) close() {
	if s.file != nil {
		s.file.Close()
		_ = os.Remove(s.file.Name()) // it is usually gone already
	}
	*s = spool{}
}
