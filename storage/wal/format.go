// Package wal is the write-ahead log: numbered, checksummed records that belong to one database.
//
// The log is a chain of segment files, each named for the number of its first record:
//
//	segment: "uniq-log" | database id (16) | first record (8) | CRC-32C of those (4) | frames… | zeros
//	frame:   kind (1) | length (7) | record (8) | durable (8) | payload CRC (4) | frame CRC (4) | payload
//
// Numbers are little-endian. A frame's CRC covers the segment's header, the frame's offset and its
// first 28 bytes, so a frame is valid in one place only. Durable is the last record that was known
// to be on disk when the frame was written.
//
// A mark frame follows the last record after each sync, and the next record overwrites it. So every
// acknowledged record has a later frame that vouches for it, and that tells damage from a torn tail:
// an unreadable record that some frame vouches for is an error, and any other is dropped.
// A seal frame ends a segment, and says that the next one exists.
//
// It is part of the engine and not offered as API.
package wal

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
)

// ID tells one database from all others.
type ID [16]byte

// Location says where a log is and whose it is.
type Location struct {
	FS  vfs.FS
	Dir string
	ID  ID
}

const (
	magic      = "uniq-log"
	extension  = ".wal"
	headerSize = 36
	frameSize  = 32
)

// The kinds of frame. None is zero, and all are rare in text, which speeds the search for frames.
const (
	kindRecord byte = 0xF5 + iota
	kindMark
	kindSeal
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (loc Location) path(first uint64) string {
	return filepath.Join(loc.Dir, fmt.Sprintf("%016x%s", first, extension))
}

// IsSegment reports whether a name in a database's folder is that of a log segment.
func IsSegment(name string) bool {
	_, ok := parseName(name)
	return ok
}

func parseName(name string) (first uint64, ok bool) {
	digits, ok := strings.CutSuffix(name, extension)
	first, err := strconv.ParseUint(digits, 16, 64)
	return first, ok && len(digits) == 16 && err == nil
}

// header returns the start of a segment, and the CRC from which those of its frames continue.
func (loc Location) header(first uint64) (header []byte, seed uint32) {
	header = append([]byte(magic), loc.ID[:]...)
	header = binary.LittleEndian.AppendUint64(header, first)
	seed = crc32.Checksum(header, castagnoli)
	return binary.LittleEndian.AppendUint32(header, seed), seed
}

type frame struct {
	kind   byte
	length int64
	// seq is the record's number; in a mark or seal, that of the next record.
	seq, durable uint64
	payloadCRC   uint32
}

// put encodes f into the first frameSize bytes of b.
func (f frame) put(b []byte, seed uint32, offset int64) {
	binary.LittleEndian.PutUint64(b, uint64(f.length)<<8|uint64(f.kind))
	binary.LittleEndian.PutUint64(b[8:], f.seq)
	binary.LittleEndian.PutUint64(b[16:], f.durable)
	binary.LittleEndian.PutUint32(b[24:], f.payloadCRC)
	binary.LittleEndian.PutUint32(b[28:], frameCRC(b, seed, offset))
}

func parseFrame(b []byte, seed uint32, offset int64) (frame, bool) {
	if len(b) < frameSize || b[0] < kindRecord || b[0] > kindSeal ||
		binary.LittleEndian.Uint32(b[28:]) != frameCRC(b, seed, offset) {
		return frame{}, false
	}
	return frame{
		kind:       b[0],
		length:     int64(binary.LittleEndian.Uint64(b) >> 8),
		seq:        binary.LittleEndian.Uint64(b[8:]),
		durable:    binary.LittleEndian.Uint64(b[16:]),
		payloadCRC: binary.LittleEndian.Uint32(b[24:]),
	}, true
}

func frameCRC(b []byte, seed uint32, offset int64) uint32 {
	return crc32.Update(seed^uint32(offset)^uint32(offset>>32), castagnoli, b[:28])
}

func damaged(path, format string, args ...any) *fault.Error {
	return fault.New(fault.Corrupt, "", "log file %s is damaged: "+format, append([]any{path}, args...)...).
		WithHint("restore the database from a backup")
}
