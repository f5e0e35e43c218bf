package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Dialect is how a delimited text is written. Fields are quoted as in RFC 4180, and a line ends
// with LF, CRLF or CR.
type Dialect struct {
	Delimiter byte
	// KeepSpaces keeps the spaces around a field that has no quotes.
	KeepSpaces bool
}

// isPadding reports whether c may stand between a delimiter and a quote.
func (d Dialect) isPadding(c byte) bool { return (c == ' ' || c == '\t') && c != d.Delimiter }

// Chunk is a run of whole records.
type Chunk struct {
	Text []byte
	// Line is the number of its first line.
	Line int
}

// chunkSize keeps a chunk and what is parsed from it in a core's cache.
const chunkSize = 256 << 10

// Chunker cuts a text into chunks.
type Chunker struct {
	r         io.Reader
	dialect   Dialect
	maxRecord int
	line      int
	rest      []byte
	err       error
}

// NewChunker returns a chunker of r that refuses a record of more than maxRecord bytes.
func NewChunker(r io.Reader, dialect Dialect, maxRecord int) *Chunker {
	return &Chunker{r: r, dialect: dialect, maxRecord: maxRecord, line: 1}
}

// Next fills chunk, reusing its memory. It returns io.EOF after the last one.
func (c *Chunker) Next(chunk *Chunk) error {
	text := append(chunk.Text[:0], c.rest...)
	cut := 0
	for size := max(chunkSize, 2*len(text)); cut == 0; size *= 2 {
		text = slices.Grow(text, size-len(text))
		for len(text) < size && c.err == nil {
			var n int
			n, c.err = c.r.Read(text[len(text):size])
			text = text[:len(text)+n]
		}
		switch {
		case errors.Is(c.err, io.EOF) && len(text) > 0:
			cut = len(text)
		case c.err != nil:
			return c.err
		default:
			if cut = c.dialect.EndOfRecords(text); cut == 0 && len(text) > c.maxRecord {
				return &Error{Line: c.line, Message: fmt.Sprintf(
					"a row is longer than the limit of %d bytes, or a quote is never closed", c.maxRecord)}
			}
		}
	}
	c.rest = append(c.rest[:0], text[cut:]...)
	chunk.Text, chunk.Line = text[:cut], c.line
	c.line += countLines(chunk.Text)
	return nil
}

func countLines(text []byte) int {
	lines := bytes.Count(text, []byte{'\n'})
	if bytes.IndexByte(text, '\r') >= 0 {
		lines += bytes.Count(text, []byte{'\r'}) - bytes.Count(text, []byte("\r\n"))
	}
	return lines
}

// EndOfRecords returns where the last record of text that is known to be whole ends, or 0.
func (d Dialect) EndOfRecords(text []byte) int {
	text = bytes.TrimSuffix(text, []byte{'\r'}) // its LF may be yet to come
	end := 0
	for at := 0; at < len(text); {
		quote := bytes.IndexByte(text[at:], '"')
		if quote < 0 {
			quote = len(text) - at
		}
		quote += at
		for i := quote - 1; i >= at; i-- {
			if text[i] == '\n' || text[i] == '\r' {
				end = i + 1
				break
			}
		}
		at = quote + 1
		if quote < len(text) && d.opensField(text, quote) {
			if at = closingQuote(text, at) + 1; at == 0 {
				break
			}
		}
	}
	return end
}

func (d Dialect) opensField(text []byte, quote int) bool {
	for quote > 0 && d.isPadding(text[quote-1]) {
		quote--
	}
	return quote == 0 || text[quote-1] == d.Delimiter || text[quote-1] == '\n' || text[quote-1] == '\r'
}

// closingQuote returns the place of the quote that ends a field whose text starts at from, or -1.
func closingQuote(text []byte, from int) int {
	for {
		i := bytes.IndexByte(text[from:], '"')
		if i < 0 {
			return -1
		}
		if from += i + 1; from == len(text) || text[from] != '"' {
			return from - 1
		}
		from++
	}
}
