package storage

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/value"
)

// FormatVersion is the version of the file format, which docs/file-format.md describes.
const FormatVersion = 1

const (
	manifestMagic = "uniq-man"
	// The header has the magic, the version in 4 bytes, the database's id and a record number in 8.
	manifestVersionAt   = 8
	manifestIDAt        = 12
	manifestSeqAt       = 28
	manifestHeaderBytes = 36

	maxGroupShift = 16
)

// manifest is what the manifest file holds.
type manifest struct {
	identity
	// seq is the last log record that state includes.
	seq      uint64
	nextFile uint64
	// state has no patches, and every base and index of it is in a file.
	state *Snapshot
}

func (m *manifest) encode() ([]byte, error) {
	s := m.state
	catalog, err := s.catalog.Encode()
	if err != nil {
		return nil, err
	}
	w := &manifestWriter{data: binary.LittleEndian.AppendUint32([]byte(manifestMagic), FormatVersion)}
	w.data = binary.LittleEndian.AppendUint64(append(w.data, m.id[:]...), m.seq)
	w.numbers(uint64(s.shift), uint64(m.created), uint64(s.modified), m.nextFile)
	w.data = appendBytes(w.data, catalog)

	files := slices.SortedFunc(slices.Values(s.files.files), func(a, b *dataFile) int { return cmp.Compare(a.number, b.number) })
	w.numbers(uint64(len(files)))
	for _, file := range files {
		w.numbers(file.number, uint64(file.size))
	}
	writeMap(w, &s.nodes, func(t *Table) {
		w.table(t)
		w.rows(t.unlabelled)
		writeMap(w, &t.labels, w.rows)
	})
	writeMap(w, &s.edges, func(t *Table) {
		w.table(t)
		writeMap(w, &t.lists[Outgoing], w.adjacencies)
		writeMap(w, &t.lists[Incoming], w.adjacencies)
	})
	writeMap(w, &s.indexes, func(slot *indexSlot) {
		w.numbers(uint64(len(slot.parts)))
		for _, part := range slot.parts {
			w.blob(part.blob)
		}
	})
	return binary.LittleEndian.AppendUint32(w.data, checksum(0, w.data)), w.err
}

type manifestWriter struct {
	data []byte
	err  error
}

func (w *manifestWriter) numbers(numbers ...uint64) { w.data = appendNumbers(w.data, numbers...) }

func writeMap[T any](w *manifestWriter, m *cow.Map[T], write func(T)) {
	w.numbers(uint64(m.Len()))
	for key, entry := range m.All() {
		w.numbers(uint64(key))
		write(entry)
	}
}

func (w *manifestWriter) blob(b *blob) {
	w.numbers(b.file.number, uint64(b.offset), uint64(b.size))
	w.data = binary.LittleEndian.AppendUint32(w.data, b.crc)
}

func (w *manifestWriter) rows(set rowSet) {
	writeMap(w, &set.groups, func(g groupRows) {
		rows := g.rows.Clone()
		rows.RunOptimize()
		data, err := rows.ToBytes()
		w.data, w.err = appendBytes(w.data, data), errors.Join(w.err, err)
	})
}

func (w *manifestWriter) table(t *Table) {
	w.numbers(uint64(t.end))
	w.rows(t.dead)
	writeMap(w, &t.columns, func(col *column) {
		writeMap(w, &col.cells, func(c *propertyCell) {
			w.blob(c.base.blob)
			w.numbers(uint64(c.base.Count), uint64(c.base.Distinct))
			w.data = value.AppendBinary(value.AppendBinary(w.data, c.base.Min), c.base.Max)
		})
	})
}

func (w *manifestWriter) adjacencies(lists []*Adjacency) {
	w.numbers(uint64(len(lists)))
	for _, a := range lists {
		w.numbers(uint64(a.To), uint64(a.loops))
		writeMap(w, &a.cells, func(c *listCell) {
			w.blob(c.base.blob)
			w.numbers(uint64(c.base.Count))
		})
	}
}

// readManifestFile returns the manifest's bytes, if they are whole and of a version that is known.
func (f *folder) readManifestFile() ([]byte, error) {
	path := f.path(manifestName)
	data, err := vfs.ReadFile(f.fs, path)
	if err != nil {
		return nil, vfs.Fault(err)
	}
	end := len(data) - 4
	if end < manifestHeaderBytes || !bytes.HasPrefix(data, []byte(manifestMagic)) {
		return nil, damaged(path, errors.New("it does not begin as a manifest does"))
	}
	whole := checksum(0, data[:end]) == binary.LittleEndian.Uint32(data[end:])
	switch version := binary.LittleEndian.Uint32(data[manifestVersionAt:]); {
	case version > FormatVersion && whole:
		return nil, fault.New(fault.Unsupported, "", "%s has format version %d, newer than this program's %d", path, version, FormatVersion).
			WithHint("use a newer uniq")
	case version > FormatVersion:
		return nil, damaged(path, fmt.Errorf("it claims format version %d, newer than this program's %d, and the checksum does not match", version, FormatVersion))
	case !whole || version == 0:
		return nil, damaged(path, errChecksum)
	}
	return data[:end], nil
}

// readManifest maps the data files too, but for those among mapped. Release the state.
func (f *folder) readManifest(mapped []*dataFile) (*manifest, error) {
	data, err := f.readManifestFile()
	if err != nil {
		return nil, err
	}
	m := &manifest{seq: binary.LittleEndian.Uint64(data[manifestSeqAt:])}
	copy(m.id[:], data[manifestIDAt:])
	s := &Snapshot{seq: m.seq, epoch: cow.NewEpoch()}
	r := &manifestReader{decoder: decoder{data: data[manifestHeaderBytes:]}, state: s, files: map[uint64]*dataFile{}}
	s.shift, m.created, s.modified, m.nextFile = uint(r.number(maxGroupShift)), r.int64(), r.int64(), uint64(r.int64())
	if catalog, err := schema.Decode(r.bytes()); err != nil {
		r.fail(err)
	} else {
		s.setCatalog(catalog)
	}

	defer func() {
		for _, file := range r.files {
			file.release()
		}
	}()
	if m.id != f.id {
		mapped = nil
	}
	opener := &folder{fs: f.fs, dir: f.dir, identity: m.identity}
	for range r.count() {
		number, size := uint64(r.int64()), r.int64()
		if r.err != nil || r.files[number] != nil {
			r.fail(errors.New("it lists a file twice"))
			break
		}
		var file *dataFile
		if at := slices.IndexFunc(mapped, func(f *dataFile) bool { return f.number == number && f.size == size }); at >= 0 {
			file = mapped[at]
			file.refs.Add(1)
		} else if file, err = opener.openData(number, size); err != nil {
			return nil, err
		}
		r.files[number] = file
	}
	if r.contents(); r.err != nil {
		return nil, damaged(f.path(manifestName), r.err)
	}
	s.files, m.state = newFileSet(s.usage()), s
	return m, nil
}

type manifestReader struct {
	decoder
	state *Snapshot
	files map[uint64]*dataFile
}

func (r *manifestReader) require(holds bool, complaint string) {
	if !holds {
		r.fail(errors.New(complaint))
	}
}

// readMap reads entries whose keys ascend and are less than end.
func readMap[T any](r *manifestReader, m *cow.Map[T], end uint64, read func(key uint32) T) {
	next := uint64(0)
	for n := r.count(); n > 0 && r.err == nil; n-- {
		key := r.uint32()
		if r.require(next <= uint64(key) && uint64(key) < end, "an id is out of order or out of range"); r.err == nil {
			*m.Edit(r.state.epoch, key), next = read(key), uint64(key)+1
		}
	}
}

func (r *manifestReader) contents() {
	s := r.state
	if r.require(s.shift != 0, "its groups have no size"); r.err != nil {
		return
	}
	readMap(r, &s.nodes, schema.MaxID+1, func(uint32) *Table {
		t := r.table()
		t.unlabelled = r.rows(t)
		readMap(r, &t.labels, schema.MaxID+1, func(uint32) rowSet { return r.rows(t) })
		return t
	})
	readMap(r, &s.edges, schema.MaxID+1, func(uint32) *Table {
		t := r.table()
		readMap(r, &t.lists[Outgoing], schema.MaxID+1, r.adjacencies)
		readMap(r, &t.lists[Incoming], schema.MaxID+1, r.adjacencies)
		return t
	})
	defs := s.catalog.Indexes()
	readMap(r, &s.indexes, math.MaxUint32, func(id uint32) *indexSlot {
		if r.require(len(defs) != 0 && defs[0].ID == id, "an index is not in the catalog"); r.err != nil {
			return nil
		}
		parts := make([]*Part, r.count())
		for i := range parts {
			parts[i] = &Part{r.blob()}
		}
		slot := storedSlot(defs[0], parts)
		defs = defs[1:]
		return slot
	})
	r.require(len(defs) == 0, "an index of the catalog is missing")
	r.require(len(r.data) == 0, "it goes on past its end")
}

func (r *manifestReader) blob() *blob {
	b := &blob{file: r.files[uint64(r.int64())], offset: r.int64(), size: r.int64(), crc: binary.LittleEndian.Uint32(r.take(4))}
	r.require(b.file != nil && b.offset%blobAlignment == 0 && b.size <= b.file.size-b.offset, "a blob lies outside its file")
	return b
}

func (t *Table) groups() uint64 { return (uint64(t.end) + 1<<t.shift - 1) >> t.shift }

func (r *manifestReader) rows(t *Table) (set rowSet) {
	readMap(r, &set.groups, t.groups(), func(group uint32) groupRows {
		rows, err := decodeBitmap(r.bytes())
		if err != nil {
			r.fail(err)
			return groupRows{}
		}
		limit := min(1<<t.shift, t.end-group<<t.shift)
		r.require(!rows.IsEmpty() && rows.Maximum() < limit, "a set of rows does not fit its group")
		set.count += int64(rows.GetCardinality())
		return groupRows{rows: rows}
	})
	return set
}

func decodeBitmap(data []byte) (rows *roaring.Bitmap, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a set of rows is malformed: %v", cause)
		}
	}()
	rows = roaring.New()
	if err := rows.UnmarshalBinary(data); err != nil {
		return nil, err
	}
	return rows, rows.Validate()
}

func (r *manifestReader) table() *Table {
	t := &Table{shift: r.state.shift, end: r.uint32(), rowKeys: &rowKeys{}}
	t.dead = r.rows(t)
	readMap(r, &t.columns, math.MaxUint32, func(uint32) *column {
		col := &column{shift: t.shift}
		readMap(r, &col.cells, t.groups(), func(uint32) *propertyCell {
			stored := r.blob()
			count, distinct := r.number(1<<t.shift), r.number(1<<t.shift)
			summary := columnar.Summary{Count: int(count), Distinct: int(distinct), Min: r.value(), Max: r.value()}
			r.require(value.KindOf(summary.Min) == value.KindOf(summary.Max), "a chunk's bounds are of two kinds")
			return &propertyCell{base: propertyLayout.storedBase(stored, summary)}
		})
		return col
	})
	return t
}

func (r *manifestReader) adjacencies(from uint32) []*Adjacency {
	var lists []*Adjacency
	for n := r.count(); n > 0 && r.err == nil; n-- {
		a := &Adjacency{To: value.LabelID(r.number(schema.MaxID)), loops: r.int64(), shift: r.state.shift}
		r.require(len(lists) == 0 || lists[len(lists)-1].To < a.To, "edge lists are out of order")
		readMap(r, &a.cells, r.state.table(false, from).groups(), func(uint32) *listCell {
			stored, count := r.blob(), r.uint32()
			a.count += int64(count)
			return &listCell{base: listLayout.storedBase(stored, columnar.Summary{Count: int(count)})}
		})
		lists = append(lists, a)
	}
	return lists
}
