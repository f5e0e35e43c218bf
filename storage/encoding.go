package storage

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/uniq-db/uniq/value"
)

func checksum(crc uint32, data []byte) uint32 {
	return crc32.Update(crc, crc32.MakeTable(crc32.Castagnoli), data)
}

func appendNumbers(dst []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, n)
	}
	return dst
}

func appendBytes[S string | []byte](dst []byte, content S) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(content))), content...)
}

// decoder reads log records and the manifest. After its first failure it gives only zeros.
type decoder struct {
	data []byte
	err  error
}

var (
	errCutShort = errors.New("it ends too soon")
	errChecksum = errors.New("the checksum does not match")
)

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.data, d.err = nil, err
	}
}

// number reads a varint that must not pass limit.
func (d *decoder) number(limit uint64) uint64 {
	n, size := binary.Uvarint(d.data)
	switch {
	case size <= 0:
		d.fail(errCutShort)
	case n > limit:
		d.fail(fmt.Errorf("it has %d where at most %d can stand", n, limit))
	default:
		d.data = d.data[size:]
		return n
	}
	return 0
}

func (d *decoder) uint32() uint32 { return uint32(d.number(math.MaxUint32)) }
func (d *decoder) int64() int64   { return int64(d.number(math.MaxInt64)) }

// count reads the length of a list, each element of which takes a byte or more.
func (d *decoder) count() int { return int(d.number(uint64(len(d.data)))) }

func (d *decoder) take(n int) []byte {
	if n > len(d.data) {
		d.fail(errCutShort)
		return make([]byte, n)
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) bytes() []byte { return d.take(d.count()) }

func (d *decoder) value() value.Value {
	v, rest, err := value.DecodeBinary(d.data)
	if err == nil {
		err = value.Storable(v)
	}
	if err != nil {
		d.fail(err)
		return nil
	}
	d.data = rest
	return v
}
