package formats_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
)

// exported returns a small graph in each format that is one file.
func exported(t testing.TB) map[formats.Format][]byte {
	db, files := randomGraph(t, 2, 4, true), map[formats.Format][]byte{}
	for _, format := range graphFormats {
		if format != formats.CSV {
			var file bytes.Buffer
			_, err := formats.ExportTo(t.Context(), db, &file, formats.ExportOptions{Format: format})
			succeed(t, err)
			files[format] = file.Bytes()
		}
	}
	return files
}

// importAnything checks that any bytes give a graph that can be exported, or an error that
// names the file and leaves nothing.
func importAnything(t *testing.T, file []byte, opts formats.ImportOptions, out formats.Format) (failed bool) {
	db := newDB(t, uniq.MaxValueBytes(1<<20))
	_, err := formats.Import(t.Context(), db, []formats.Source{formats.File("input").From(bytes.NewReader(file))}, opts)
	if err == nil {
		_, err = formats.ExportTo(t.Context(), db, io.Discard, formats.ExportOptions{Format: out})
		if err != nil && !errors.Is(err, uniq.ErrLimit) {
			t.Fatalf("exporting as %s: %v", out, err)
		}
		return false
	}
	if errors.Is(err, uniq.ErrInternal) || errors.Is(err, uniq.ErrInput) && !strings.HasPrefix(err.Error(), "input: ") || len(dump(t, db)) > 0 {
		t.Fatalf("got %v and %s", err, dump(t, db))
	}
	return true
}

func FuzzImport(f *testing.F) {
	for _, file := range exported(f) {
		f.Add(file, byte(0))
	}
	for i, text := range []string{
		"id:ID(P){label:A},:LABEL,a:int[],v:float[],d:datetime{timezone:Z},p:point,j:json\n1,B;C,1;2,0.5,1/31/2020 9:00 PM,\"{x:1,y:2}\",[]\n",
		`{"identifier": "a", "b": [{"identifier": "a"}, {"c": {"d": [1, {}]}}]}`,
		":START_ID|:END_ID|:TYPE|w:double\n1|2|T|1.234,5\n",
		"sep=;\ntitle\nid;n;d\n1;\"1,5\";03.04.2020\n",
		`{"graphs": [{"nodes": {"a": {}}, "hyperedges": [{"nodes": ["a", "b"]}]}, {"nodes": [{"id": "a", "type": "T"}]}]}`,
		"{\"source\": 1, \"target\": \"\\ud83d\\ude00\", \"w\": NaN} // end\n",
		`<graphml><key id="k" attr.list="int"><default>[1]</default></key><graph><node id="a"><graph><node id="b"/></graph></node>` +
			`<hyperedge><endpoint node="a"/></hyperedge></graph></graphml>`,
	} {
		f.Add([]byte(text), byte(i))
	}
	outs := []formats.Format{formats.WIA, formats.JGF, formats.GraphML, formats.WGF, formats.NOCKCSV, formats.PQG}
	f.Fuzz(func(t *testing.T, file []byte, mode byte) {
		opts := formats.ImportOptions{Nested: mode%8 == 1, MissingNodes: formats.Create}
		if mode%8 == 7 {
			opts.OnDuplicate = formats.Update
		}
		importAnything(t, file, opts, outs[int(mode/8)%len(outs)])
	})
}

func TestDamagedFiles(t *testing.T) {
	files := exported(t)
	for _, format := range []formats.Format{formats.WGF, formats.NOCK, formats.PQG, formats.WIA, formats.GraphML} {
		r, file, opts := rand.New(rand.NewPCG(1, 1)), files[format], formats.ImportOptions{Format: format}
		for range 150 {
			if cut := r.IntN(len(file) - 2); !importAnything(t, file[:cut], opts, formats.WIA) {
				t.Errorf("%s cut to %d of %d bytes was accepted", format, cut, len(file))
			}
			damaged, at := bytes.Clone(file), r.IntN(len(file))
			damaged[at] ^= byte(1 + r.IntN(255))
			if failed := importAnything(t, damaged, opts, formats.WIA); !failed && format == formats.WGF && at != 7 {
				t.Errorf("the checksum missed a change at byte %d", at)
			}
		}
	}
}
