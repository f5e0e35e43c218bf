package storage

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
)

const (
	dataMagic = "uniq-dat"
	// blobAlignment suits any vector instruction. It is also the size of a data file's header.
	blobAlignment = 64
	// A writer starts another file past this size, so that compaction can work piece by piece.
	dataFileBytes = 128 << 20
)

// dataFile is an immutable file of blobs. It stays mapped while anything holds a reference.
type dataFile struct {
	number  uint64
	path    string
	size    int64
	mapping vfs.Mapping
	refs    atomic.Int64
	// listed says that the manifest on disk names the file, or may.
	listed atomic.Bool
	// verified holds the offset and size of each blob whose checksum has been seen to match.
	verified sync.Map
}

func (f *dataFile) release() {
	if f.refs.Add(-1) == 0 && f.mapping != nil {
		_ = f.mapping.Close() // it was only read
	}
}

func (f *folder) dataHeader(number uint64) []byte {
	header := make([]byte, blobAlignment)
	copy(header[copy(header, dataMagic):], f.id[:])
	binary.LittleEndian.PutUint64(header[len(dataMagic)+len(f.id):], number)
	return header
}

// openData maps a file that the manifest lists, and returns it with one reference.
func (f *folder) openData(number uint64, size int64) (*dataFile, error) {
	file := &dataFile{number: number, path: f.path(dataName(number)), size: size}
	var err error
	if file.mapping, err = vfs.Map(f.fs, file.path); errors.Is(err, fs.ErrNotExist) {
		return nil, fault.New(fault.Corrupt, "", "%s is missing: %w", file.path, fs.ErrNotExist)
	} else if err != nil {
		return nil, vfs.Fault(err)
	}
	file.refs.Store(1)
	file.listed.Store(true)
	switch data := file.mapping.Bytes(); {
	case int64(len(data)) != size:
		err = fmt.Errorf("it has %d bytes, not %d", len(data), size)
	case !bytes.HasPrefix(data, f.dataHeader(number)):
		err = errors.New("its header is not that of this database's file")
	default:
		return file, nil
	}
	file.release()
	return nil, damaged(file.path, err)
}

func damaged(path string, cause error) error {
	return fault.New(fault.Corrupt, "", "%s is damaged: %w", path, cause).WithHint("restore the database from a backup")
}

// blob is a checksummed range of a data file.
type blob struct {
	file         *dataFile
	offset, size int64
	crc          uint32
	verified     atomic.Bool
}

func (b *blob) damaged(cause error) error {
	return damaged(b.file.path, fmt.Errorf("at byte %d: %w", b.offset, cause))
}

// bytes returns the blob, which it verifies the first time.
func (b *blob) bytes() ([]byte, error) {
	if !b.verified.Load() {
		extent := [2]int64{b.offset, b.size}
		if _, ok := b.file.verified.Load(extent); !ok {
			if err := b.verify(); err != nil {
				return nil, err
			}
			b.file.verified.Store(extent, nil)
		}
		b.verified.Store(true)
	}
	return b.mapped(), nil
}

func (b *blob) mapped() []byte {
	return b.file.mapping.Bytes()[b.offset : b.offset+b.size : b.offset+b.size]
}

// verify reads the blob. A sector that the disk cannot read arrives as a fault.
func (b *blob) verify() (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = b.damaged(errors.New("it cannot be read"))
		}
	}()
	if checksum(0, b.mapped()) != b.crc {
		return b.damaged(errChecksum)
	}
	return nil
}

// fileSet holds the files of the snapshots that share it, and counts the references to those.
type fileSet struct {
	refs  atomic.Int64
	files []*dataFile
	// stripes is made when a snapshot of the set is first published.
	stripes []stripe
}

// newFileSet returns a set with one reference. Something else must hold the files meanwhile.
func newFileSet(usage map[*dataFile]int64) *fileSet {
	set := &fileSet{}
	set.refs.Store(1)
	for file := range usage {
		file.refs.Add(1)
		set.files = append(set.files, file)
	}
	return set
}

// retain adds a reference to a count, and fails if the last has gone.
func retain(count *atomic.Int64) bool {
	for refs := count.Load(); refs > 0; refs = count.Load() {
		if count.CompareAndSwap(refs, refs+1) {
			return true
		}
	}
	return false
}

func (s *fileSet) release() {
	if s.refs.Add(-1) == 0 {
		for _, file := range s.files {
			file.release()
		}
	}
}

// dataWriter appends blobs to new data files. They can be read after seal, and are durable after
// wait. It must be closed.
type dataWriter struct {
	folder *folder
	files  []*dataFile

	open vfs.File
	out  *bufio.Writer
	crc  uint32
	err  error

	syncs   sync.WaitGroup
	syncErr atomic.Pointer[error]
}

func (w *dataWriter) current() *dataFile { return w.files[len(w.files)-1] }

// Write adds to the blob that put is making.
func (w *dataWriter) Write(p []byte) (int, error) {
	w.crc = checksum(w.crc, p)
	w.current().size += int64(len(p))
	n, err := w.out.Write(p)
	if err != nil && w.err == nil {
		w.err = vfs.Fault(err)
	}
	return n, err
}

func (w *dataWriter) put(fill func(io.Writer) error) (*blob, error) {
	if w.open != nil && w.current().size >= dataFileBytes {
		w.err = w.seal()
	}
	if w.open == nil && w.err == nil {
		w.start()
	}
	if w.err != nil {
		return nil, w.err
	}
	var padding [blobAlignment]byte
	_, _ = w.Write(padding[:-w.current().size&(blobAlignment-1)]) // w.err keeps the error
	b := &blob{file: w.current(), offset: w.current().size}
	w.crc = 0
	if err := fill(w); w.err == nil {
		w.err = err
	}
	b.size, b.crc = b.file.size-b.offset, w.crc
	b.verified.Store(true)
	return b, w.err
}

func (w *dataWriter) start() {
	var file *dataFile
	if file, w.open, w.err = w.folder.createData(); w.err == nil {
		w.files, w.out = append(w.files, file), bufio.NewWriterSize(w.open, 32<<10)
		_, _ = w.Write(w.folder.dataHeader(file.number)) // w.err keeps the error
	}
}

// seal finishes and maps the open file, and syncs it in the background.
func (w *dataWriter) seal() error {
	if w.open == nil || w.err != nil {
		return w.err
	}
	err := w.out.Flush()
	if err == nil {
		w.current().mapping, err = w.open.Map()
	}
	if err != nil {
		w.err = vfs.Fault(err)
		return w.err
	}
	file := w.open
	w.open, w.out = nil, nil
	w.syncs.Go(func() {
		if err := w.folder.synced(errors.Join(file.Sync(), file.Close())); err != nil {
			w.syncErr.Store(&err)
		}
	})
	return nil
}

// wait returns once the bytes of the sealed files are on disk. Their names may not be.
func (w *dataWriter) wait() error {
	w.syncs.Wait()
	if err := w.syncErr.Load(); err != nil {
		return *err
	}
	return nil
}

// close drops the writer's references, and removes the files that no manifest has come to list.
func (w *dataWriter) close() {
	w.syncs.Wait()
	if w.open != nil {
		_ = w.open.Close() // the file is being thrown away
	}
	for _, file := range w.files {
		file.release()
		if !file.listed.Load() {
			w.folder.remove(file.path)
		}
	}
	w.files, w.open, w.err = nil, nil, errEnded
}
