package textfile

import (
	"bytes"
	"unsafe"
)

// Field is the place of one field's text in its chunk.
type Field struct {
	from, to int32
	// Quoted tells the empty string from no value.
	Quoted bool
}

// Empty reports whether the field has no text.
func (f Field) Empty() bool { return f.from == f.to }

// Records is a chunk split into fields. Rows in which no field has text are left out.
type Records struct {
	text   string
	fields []Field
	ends   []int32
	// Lines holds the line on which each record starts.
	Lines []int
}

// Len returns the number of records.
func (r *Records) Len() int { return len(r.Lines) }

// Row returns the fields of a record.
func (r *Records) Row(i int) []Field { return r.fields[r.ends[i]:r.ends[i+1]] }

// Field returns one field of a record, which must have it.
func (r *Records) Field(row, column int) Field { return r.fields[int(r.ends[row])+column] }

// Text returns a field's text. It shares the chunk's memory, and changes when that is reused.
func (r *Records) Text(f Field) string { return r.text[f.from:f.to] }

// Strings returns copies of the texts of a record.
func (r *Records) Strings(i int) []string {
	texts := make([]string, 0, len(r.Row(i)))
	for _, f := range r.Row(i) {
		texts = append(texts, string([]byte(r.Text(f))))
	}
	return texts
}

// DropBefore leaves out the records that start before a line.
func (r *Records) DropBefore(line int) {
	for len(r.Lines) > 0 && r.Lines[0] < line {
		r.Lines, r.ends = r.Lines[1:], r.ends[1:]
	}
}

// Split makes r the records of chunk, whose text it rewrites where a quote is doubled. After an
// error r holds the records before the faulty one.
func (r *Records) Split(chunk Chunk, d Dialect) error {
	text := chunk.Text
	r.text = unsafe.String(unsafe.SliceData(text), len(text))
	r.fields, r.ends, r.Lines = r.fields[:0], append(r.ends[:0], 0), r.Lines[:0]
	var ends [256]bool
	ends[d.Delimiter], ends['\n'], ends['\r'] = true, true, true

	for at, line := 0, chunk.Line; at < len(text); line++ {
		first, size := line, int32(0)
		for more := true; more; at++ {
			from := at
			for at < len(text) && d.isPadding(text[at]) {
				at++
			}
			var f Field
			if at < len(text) && text[at] == '"' {
				var err error
				if f, at, line, err = d.quoted(text, at, line); err != nil {
					return err
				}
			} else {
				start := at
				for at < len(text) && !ends[text[at]] {
					at++
				}
				to := at
				for to > start && d.isPadding(text[to-1]) {
					to--
				}
				size += int32(to - start)
				if f = (Field{from: int32(start), to: int32(to)}); d.KeepSpaces {
					f = Field{from: int32(from), to: int32(at)}
				}
			}
			if f.Quoted {
				size += f.to - f.from
			}
			r.fields = append(r.fields, f)
			more = at < len(text) && text[at] == d.Delimiter
		}
		if at < len(text) && text[at-1] == '\r' && text[at] == '\n' {
			at++
		}
		if size == 0 {
			r.fields = r.fields[:r.ends[len(r.ends)-1]]
			continue
		}
		r.ends, r.Lines = append(r.ends, int32(len(r.fields))), append(r.Lines, first)
	}
	return nil
}

// quoted reads the field that opens at a quote, and returns the place and line of what ends it.
func (d Dialect) quoted(text []byte, quote, line int) (f Field, at, lastLine int, err error) {
	end := closingQuote(text, quote+1)
	if end < 0 {
		return f, 0, 0, &Error{Line: line, Message: "a quote is never closed"}
	}
	inner := text[quote+1 : end]
	lastLine = line + countLines(inner)
	n := bytes.IndexByte(inner, '"')
	if n < 0 {
		n = len(inner)
	}
	for i := n; i < len(inner); i++ {
		inner[n] = inner[i]
		if n++; inner[i] == '"' {
			i++
		}
	}
	for at = end + 1; at < len(text) && d.isPadding(text[at]); {
		at++
	}
	if at < len(text) && text[at] != d.Delimiter && text[at] != '\n' && text[at] != '\r' {
		return f, 0, 0, &Error{Line: line, Message: `text follows a closing quote; write a quote inside a quoted field as ""`}
	}
	return Field{from: int32(quote + 1), to: int32(quote + 1 + n), Quoted: true}, at, lastLine, nil
}
