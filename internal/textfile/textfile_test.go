package textfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	long := strings.Repeat("世界", 40_000)
	for name, c := range map[string]struct{ in, want, failure string }{
		"mark":          {in: "\xEF\xBB\xBFé", want: "é"},
		"utf-16le":      {in: "\xFF\xFEa\x00\xE9\x00", want: "aé"},
		"utf-16be bare": {in: "\x00a\x00b", want: "ab"},
		"windows-1252":  {in: "Zo\xEB \x80 \x93x\x94", want: "Zoë € “x”"},
		"mixed":         {in: "é \xE9", want: "é é"},
		"long run":      {in: long, want: long},
		"windows-1251":  {in: "a\nb\n\xCC\xEE\xF1\xEA\xE2\xE0", failure: "line 3: the text is in neither"},
	} {
		for _, r := range []io.Reader{strings.NewReader(c.in), iotest.HalfReader(strings.NewReader(c.in))} {
			got, err := io.ReadAll(Decode(r, nil, nil))
			if c.failure != "" {
				if err == nil || !strings.Contains(err.Error(), c.failure) {
					t.Errorf("%s: got error %v, want %q", name, err, c.failure)
				}
			} else if err != nil || string(got) != c.want {
				t.Errorf("%s: got %.40q, %v", name, got, err)
			}
		}
	}
}

func readAll(text string) (rows [][]string, lines []int, err error) {
	dialect := Dialect{Delimiter: ','}
	chunker := NewChunker(strings.NewReader(text), dialect, 1<<20)
	var chunk Chunk
	var records Records
	for {
		if err := chunker.Next(&chunk); errors.Is(err, io.EOF) {
			return rows, lines, nil
		} else if err != nil {
			return nil, nil, err
		}
		if err := records.Split(chunk, dialect); err != nil {
			return nil, nil, err
		}
		for i := range records.Len() {
			rows = append(rows, records.Strings(i))
		}
		lines = append(lines, records.Lines...)
	}
}

func TestRecords(t *testing.T) {
	rows, lines, err := readAll("a, b ,\" c \"\r\n\r\n,,\n \"x\ny\"\"\" ,5\" disk\rlast,")
	want := [][]string{{"a", "b", " c "}, {"x\ny\"", "5\" disk"}, {"last", ""}}
	if err != nil || !reflect.DeepEqual(rows, want) || !reflect.DeepEqual(lines, []int{1, 4, 6}) {
		t.Errorf("got %q on lines %v, %v", rows, lines, err)
	}
	for text, failure := range map[string]string{
		"a\n\"b":                             "line 2: a quote is never closed",
		"a\n\"b\"c":                          "line 2: text follows a closing quote",
		"a\n\"" + strings.Repeat("b", 5<<20): "line 2: a row is longer than the limit",
	} {
		if _, _, err := readAll(text); err == nil || !strings.Contains(err.Error(), failure) {
			t.Errorf("got %v, want %q", err, failure)
		}
	}
}

func TestRecordsAcrossChunks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var want [][]string
	for range 60_000 {
		row := []string{"x"}
		for range 3 {
			var cell []byte
			for range random.IntN(8) {
				cell = append(cell, "ab,\"\n"[random.IntN(5)])
			}
			row = append(row, string(cell))
		}
		want = append(want, row)
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(want); err != nil {
		t.Fatal(err)
	}
	if got, _, err := readAll(text.String()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %d rows, %v; want %d equal ones", len(got), err, len(want))
	}
}

// FuzzRecords checks that decoded text is UTF-8, and that cutting it where EndOfRecords allows
// changes no record.
func FuzzRecords(f *testing.F) {
	f.Add("a,\"b\"\"\r\n\", c\"\r\n\xE9,d", 9)
	f.Fuzz(func(t *testing.T, raw string, at int) {
		decoded, err := io.ReadAll(Decode(strings.NewReader(raw), nil, nil))
		if !utf8.Valid(decoded) {
			t.Fatalf("decoded to %q", decoded)
		}
		whole, _, splitErr := readAll(string(decoded))
		if err != nil || splitErr != nil || at < 0 || at > len(decoded) {
			return
		}
		cut := Dialect{Delimiter: ','}.EndOfRecords(decoded[:at])
		before, _, _ := readAll(string(decoded[:cut]))
		after, _, _ := readAll(string(decoded[cut:]))
		if got := append(before, after...); !reflect.DeepEqual(got, whole) {
			t.Errorf("cut at %d: got %q, want %q", cut, got, whole)
		}
	})
}
