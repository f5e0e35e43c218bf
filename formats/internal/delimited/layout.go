// Package delimited reads and writes graphs as CSV and its kin: with the typed headers of WIA and
// neo4j-admin, or as plain tables.
//
// It is part of the engine and not offered as API.
package delimited

import (
	"bytes"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/table"
	"github.com/uniq-db/uniq/internal/textfile"
)

// Layout is how a delimited file is written, as its start shows.
type Layout struct {
	File   *input.File
	Header []string

	dialect textfile.Dialect
	// firstLine is where the data may start.
	firstLine int
	typed     bool
	// sample holds the first records, from the header on. whole is set if there are no others.
	sample textfile.Records
	whole  bool
	// title is the text of the first record, if that stands above the header.
	title string
}

const (
	sampleBytes = 256 << 10
	// A header is looked for among titleRows records, and checked against sampleRows.
	titleRows  = 20
	sampleRows = 200
)

// Sniff finds a file's delimiter and header. isKey tells the header of a format that has a fixed one.
func Sniff(f *input.File, isKey func(header []string) bool) (*Layout, error) {
	var head []byte
	whole := false
	for size := sampleBytes; !whole && size <= 64*sampleBytes && bytes.Count(head, []byte{'\n'}) < 2; size *= 8 {
		var err error
		if head, whole, err = f.TextHead(size); err != nil {
			return nil, err
		}
	}
	delimiters, from := []byte(",;\t|"), max(f.HeaderLine, 1)
	if line := strings.Trim(string(head[:max(0, bytes.IndexAny(head, "\r\n"))]), `"`); len(line) == 5 && strings.EqualFold(line[:4], "sep=") {
		delimiters, from = []byte{line[4]}, max(from, 2)
	}
	if f.Delimiter != 0 {
		delimiters = []byte{f.Delimiter}
	}
	var best *Layout
	var bestScore []int
	var failure error
	for i, delimiter := range delimiters {
		l := &Layout{File: f, dialect: textfile.Dialect{Delimiter: delimiter, KeepSpaces: f.KeepSpaces}, whole: whole}
		text := slices.Clone(head)
		if !whole {
			text = text[:l.dialect.EndOfRecords(text)]
		}
		if err := l.sample.Split(textfile.Chunk{Text: text, Line: 1}, l.dialect); i == 0 {
			failure = err
		}
		if l.sample.DropBefore(from); l.sample.Len() == 0 {
			continue
		}
		if score := l.findHeader(isKey); best == nil || slices.Compare(score, bestScore) > 0 {
			best, bestScore = l, score
		}
	}
	switch {
	case best != nil:
		return best, nil
	case failure != nil:
		return nil, failure
	}
	return nil, input.Errorf("found no header row")
}

// findHeader picks the header, and returns how likely the dialect is, most telling figure first.
func (l *Layout) findHeader(isKey func([]string) bool) []int {
	rows := min(l.sample.Len(), sampleRows)
	width, agreeing := l.commonWidth(rows)
	row, rank := 0, 0
	for i := range min(rows, titleRows) {
		if r := l.headerRank(i, width, isKey); r > rank && (i == 0 || l.File.HeaderLine == 0) {
			row, rank = i, r
		}
	}
	if row > 0 {
		l.title = strings.Join(slices.DeleteFunc(l.sample.Strings(0), func(s string) bool { return s == "" }), " ")
	}
	l.Header, l.firstLine = l.sample.Strings(row), l.sample.Lines[row]+1
	l.sample.DropBefore(l.sample.Lines[row])
	if l.typed = isTyped(l.Header); l.typed {
		l.Header = joinOptions(l.Header, l.dialect.Delimiter)
	}
	if len(l.Header) == 1 {
		agreeing = 0
	}
	return []int{max(rank, 1), agreeing, len(l.Header)}
}

// commonWidth returns the number of fields that most of the first rows have, and how many have it.
func (l *Layout) commonWidth(rows int) (width, agreeing int) {
	counts := map[int]int{}
	for i := range rows {
		w := len(l.sample.Row(i))
		if counts[w]++; counts[w] > agreeing || counts[w] == agreeing && w > width {
			width, agreeing = w, counts[w]
		}
	}
	return width, agreeing
}

// headerRank tells how much a row looks like the header: most if it names the columns that a
// graph needs, less if it only has a name over every column that is in use.
func (l *Layout) headerRank(row, width int, isKey func([]string) bool) int {
	fields := l.sample.Strings(row)
	switch {
	case isKey(fields):
		return 4
	case isTyped(fields) && (row == 0 || len(fields) >= width):
		return 3
	case table.HasKeys(l.File, fields) && (row == 0 || len(fields) >= width):
		return 2
	case len(fields) < width && (len(fields) == 1 || 2*len(fields) <= width):
		return 0
	}
	for column, name := range fields {
		if name == "" && column > 0 && l.isUsed(column, row+1) {
			return 0
		}
	}
	return 1
}

// isUsed reports whether a column has text in the sample, from a row on.
func (l *Layout) isUsed(column, from int) bool {
	for i := from; i < min(l.sample.Len(), sampleRows); i++ {
		if row := l.sample.Row(i); column < len(row) && !row[column].Empty() {
			return true
		}
	}
	return false
}

// quotesAll reports whether the writer put every field in quotes, so that they say nothing.
func (l *Layout) quotesAll() bool {
	for i := range min(l.sample.Len(), sampleRows) {
		if slices.ContainsFunc(l.sample.Row(i), func(f textfile.Field) bool { return !f.Quoted }) {
			return false
		}
	}
	return true
}

// WarnOfTitle says what was passed over to reach the header, if anything was.
func (l *Layout) WarnOfTitle() {
	if l.title != "" {
		l.File.Warn("%s: took line %d for the header and left out what is above it (%s); --header-line names another",
			l.File.Name, l.firstLine-1, input.Quote(l.title))
	}
}
