package parquetfile

import (
	"encoding/binary"
	"errors"

	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/klauspost/compress/zstd"
)

// streamingCodec is what the library's own Snappy and Zstandard codecs are.
type streamingCodec interface {
	compress.Codec
	compress.StreamingCodec
}

// checkedCodec refuses a page that claims to unpack to more than its bytes can. The codec under
// it would allocate that much first. The library has one table of codecs for the whole process,
// so the check must never refuse a sound page.
type checkedCodec struct {
	streamingCodec
	claimed func(page []byte) uint64
	// expansion is the most bytes that one compressed byte can stand for.
	expansion uint64
}

func (c checkedCodec) DecodeWithError(dst, page []byte) ([]byte, error) {
	if c.claimed(page) > c.expansion*uint64(len(page)) {
		return nil, errors.New("a page claims a size that it cannot have")
	}
	return compress.Decode(c.streamingCodec, dst, page)
}

func init() {
	check := func(kind compress.Compression, expansion uint64, claimed func([]byte) uint64) {
		codec, _ := compress.GetCodec(kind) // one that is missing needs no check
		if inner, ok := codec.(streamingCodec); ok {
			compress.RegisterCodec(kind, checkedCodec{inner, claimed, expansion})
		}
	}
	check(compress.Codecs.Snappy, 32, func(page []byte) uint64 { // a copy of 3 bytes gives at most 64
		size, _ := binary.Uvarint(page)
		return size
	})
	check(compress.Codecs.Zstd, 32<<10, func(page []byte) uint64 { // a block of 4 bytes gives at most 128 KiB
		var header zstd.Header
		_ = header.Decode(page) // unpacking reports a damaged header
		return header.FrameContentSize
	})
}
