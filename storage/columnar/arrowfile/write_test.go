package arrowfile

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

func column(t *testing.T, typ arrow.DataType, json string) Column {
	t.Helper()
	values, _, err := array.FromJSON(memory.DefaultAllocator, typ, strings.NewReader(json))
	if err != nil {
		t.Fatal(err)
	}
	return Column{typ.String(), values.Data()}
}

func everyType(t *testing.T) []Column {
	numbers, fixed, text := arrow.PrimitiveTypes, arrow.FixedWidthTypes, arrow.BinaryTypes
	return []Column{
		column(t, fixed.Boolean, `[true, null, false]`),
		column(t, numbers.Int8, `[-1, 2, null]`),
		column(t, numbers.Uint16, `[65535, 2, 3]`),
		column(t, numbers.Int64, `[-1, 2, 3]`),
		column(t, numbers.Float32, `[0.5, 2, 3]`),
		column(t, numbers.Float64, `[0.1, 2, 3]`),
		column(t, fixed.Date32, `["2020-02-29", "1969-12-31", null]`),
		column(t, fixed.Time64ns, `[1, 2, 3]`),
		column(t, &arrow.TimestampType{Unit: arrow.Microsecond, TimeZone: "UTC"}, `[1, 2, 3]`),
		column(t, &arrow.TimestampType{Unit: arrow.Nanosecond}, `[1, 2, 3]`),
		column(t, fixed.MonthDayNanoInterval, `[{"months": 1, "days": 2, "nanoseconds": 3}, null, null]`),
		column(t, text.String, `["", "é", null]`),
		column(t, text.LargeString, `["", "", ""]`),
		column(t, text.Binary, `["AAE=", "", null]`),
		column(t, text.LargeBinary, `["AAE=", "", null]`),
		column(t, &arrow.DictionaryType{IndexType: numbers.Int8, ValueType: text.String}, `["b", null, "b"]`),
		column(t, &arrow.DictionaryType{IndexType: numbers.Int16, ValueType: text.String}, `["x", "y", "x"]`),
		column(t, arrow.ListOf(text.String), `[[], ["a", "b"], []]`),
		column(t, arrow.LargeListOfNonNullable(numbers.Uint32), `[[], [], []]`),
		column(t, arrow.FixedSizeListOfNonNullable(2, numbers.Float32), `[[1, 2], [3, 4], [5, 6]]`),
		column(t, arrow.ListOf(arrow.StructOf(arrow.Field{Name: "n", Type: numbers.Int32}, arrow.Field{Name: "s", Type: text.String})),
			`[[{"n": 1, "s": "a"}], [], [{"n": 2, "s": ""}]]`),
	}
}

func TestArrowReadsWhatIsWritten(t *testing.T) {
	columns := everyType(t)
	var out bytes.Buffer
	if err := Write(&out, columns...); err != nil {
		t.Fatal(err)
	}
	// A file is read from its footer, and the stream inside it from the start.
	file, err := ipc.NewFileReader(bytes.NewReader(out.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	stream, err := ipc.NewReader(bytes.NewReader(out.Bytes()[alignment:]))
	if err != nil {
		t.Fatal(err)
	}
	for _, read := range []func() (arrow.RecordBatch, error){file.Read, stream.Read} {
		record, err := read()
		if err != nil {
			t.Fatal(err)
		}
		for i, c := range columns {
			field, got, want := record.Schema().Field(i), record.Column(i), array.MakeFromData(c.Data)
			if field.Name != c.Name || field.Type.String() != c.Name || field.Nullable != (want.NullN() != 0) || !array.Equal(got, want) {
				t.Errorf("%s %v came back as %v %v", c.Name, want, field, got)
			}
		}
		if _, err := read(); !errors.Is(err, io.EOF) {
			t.Errorf("after the one batch comes %v", err)
		}
	}
}

// fullWriter takes a number of bytes.
type fullWriter struct{ room int }

func (w *fullWriter) Write(p []byte) (int, error) {
	if w.room -= len(p); w.room < 0 {
		// Later writes succeed, so that an error that is dropped shows.
		w.room = 1 << 30
		return 0, io.ErrShortWrite
	}
	return len(p), nil
}

func TestFailedWritesAreReported(t *testing.T) {
	columns := everyType(t)
	var out bytes.Buffer
	if err := Write(&out, columns...); err != nil {
		t.Fatal(err)
	}
	for room := 0; room < out.Len(); room += 7 {
		if err := Write(&fullWriter{room}, columns...); !errors.Is(err, io.ErrShortWrite) {
			t.Fatalf("with room for %d of %d bytes, the error is %v", room, out.Len(), err)
		}
	}
}

func TestOtherTypesAreRefused(t *testing.T) {
	err := Write(io.Discard, column(t, arrow.ListOf(arrow.FixedWidthTypes.Date64), `[[1]]`))
	if err == nil || !strings.Contains(err.Error(), "date64") {
		t.Errorf("the error is %v", err)
	}
}
