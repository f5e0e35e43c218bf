package parquetfile

import (
	"bytes"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/parquet/compress"
)

func TestPagesCannotClaimAnySize(t *testing.T) {
	zeros := make([]byte, 8<<20)
	for kind, liar := range map[compress.Compression]string{
		compress.Codecs.Snappy: "\xff\xff\xff\xff\x07\x00a",
		compress.Codecs.Zstd:   "\x28\xb5\x2f\xfd\xa0\xff\xff\xff\x7f\x09\x00\x00a",
	} {
		codec, err := compress.GetCodec(kind)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := compress.Decode(codec, nil, []byte(liar)); err == nil || !strings.Contains(err.Error(), "claims a size") {
			t.Errorf("%v: a page that claims 2 GB gave %v", kind, err)
		}
		if got, err := compress.Decode(codec, nil, codec.Encode(nil, zeros)); err != nil || !bytes.Equal(got, zeros) {
			t.Errorf("%v: a page of zeros gave %d bytes, %v", kind, len(got), err)
		}
	}
}
