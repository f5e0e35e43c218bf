package input

import (
	"cmp"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/uniq-db/uniq/formats/internal/cell"
)

// IDType is what identifiers are stored as.
type IDType uint8

// The types of id. Without one, each format has its way.
const (
	StringIDs IDType = iota + 1
	IntegerIDs
)

// Settings is what an import's options say about reading its files.
type Settings struct {
	IDType   IDType
	Encoding encoding.Encoding
	// Style holds what the options fix about the cells of text tables.
	Style cell.Style
	// Delimiter and HeaderLine are found from the text when they are 0.
	Delimiter            byte
	HeaderLine           int
	KeepSpaces, KeepCase bool
	Nulls                []string
	// The columns of plain tables, and the types that override inference.
	IDColumns, SourceColumns, TargetColumns []string
	ColumnTypes                             map[string]cell.Type

	Threads, MaxNesting, MaxValueBytes int

	// Warn notes a remark, once however often it is made. Any goroutine may call it.
	Warn func(format string, args ...any)
	// found holds the column names in the options that some file has. Like ColumnTypes it goes by ColumnKey.
	found sync.Map
}

// NoteColumn records that a file has a column which the options name. Any goroutine may call it.
func (s *Settings) NoteColumn(name string) { s.found.LoadOrStore(ColumnKey(name), true) }

// HasColumn reports whether a column has been noted.
func (s *Settings) HasColumn(name string) bool {
	_, ok := s.found.Load(ColumnKey(name))
	return ok
}

// TypeOf returns the type that the options give a column.
func (s *Settings) TypeOf(column string) (cell.Type, bool) {
	if len(s.ColumnTypes) == 0 {
		return cell.Type{}, false
	}
	t, ok := s.ColumnTypes[ColumnKey(column)]
	if ok {
		s.NoteColumn(column)
	}
	return t, ok
}

// ColumnKey returns a column's name without what people vary in it: letter case, spaces, _ and -.
func ColumnKey(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-\u00a0", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// EncodingNamed finds an encoding by a name that web browsers know, or by its Windows code page.
func EncodingNamed(name string) (encoding.Encoding, error) {
	pages := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1"}
	return htmlindex.Get(cmp.Or(pages[strings.ToLower(name)], name))
}
