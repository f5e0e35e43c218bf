package formats

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/load"
	"github.com/uniq-db/uniq/internal/options"
)

// ImportOptions says how to read an import's files. The zero value finds out what it can, and
// refuses what is ambiguous. An option that bears on none of the files is an error.
type ImportOptions struct {
	// Format overrides what the content suggests.
	Format Format
	// Nested splits nested JSON entities into nodes and edges.
	Nested bool
	// IDType is "string" or "integer". By default ids are strings under a typed header, inferred
	// in a plain table, and otherwise as the file has them.
	IDType string
	// OnDuplicate is what to do with an id that is already taken: Fail, Skip or Update.
	OnDuplicate Policy
	// MissingNodes is what to do with an edge to an unknown node: Fail, Skip or Create.
	MissingNodes Policy

	// IDColumns, SourceColumns and TargetColumns name the columns of plain tables that hold the
	// ids of nodes and the ends of edges. Each table uses the first name that it has.
	IDColumns, SourceColumns, TargetColumns []string
	// ColumnTypes gives columns or properties the types of a typed header, such as "string",
	// "date" or "vector".
	ColumnTypes map[string]string

	// Encoding is the name of the text's encoding, such as "windows-1251" or "shift_jis".
	Encoding string
	// Delimiter is the character between fields, and ListSeparator the text between a list's elements.
	Delimiter, ListSeparator string
	// Decimal is "point" or "comma", and DateOrder is "dmy" or "mdy".
	Decimal, DateOrder string
	// HeaderLine is the line of the header, from 1.
	HeaderLine int
	// Nulls lists the texts, such as "NA", that stand for no value.
	Nulls []string
	// KeepSpaces keeps the spaces around fields that have no quotes.
	KeepSpaces bool
	// KeepCase keeps the names of a header that is all in capitals, which otherwise become lower case.
	KeepCase bool
}

// Policy is what an import does about a row that does not fit.
type Policy string

// The policies. The empty one is Fail, except that NOCK creates missing nodes.
const (
	Fail   Policy = "error"
	Skip   Policy = "skip"
	Update Policy = "update"
	Create Policy = "create"
)

var (
	duplicatePolicies = map[Policy]graph.Policy{Fail: graph.Fail, Skip: graph.Skip, Update: graph.Update}
	missingPolicies   = map[Policy]graph.Policy{Fail: graph.Fail, Skip: graph.Skip, Create: graph.Create}
)

// choose looks up an option's value, and notes in failure if it has none of the known ones.
func choose[K ~string, V any](failure *error, flag string, given K, known map[K]V) V {
	v, ok := known[given]
	if !ok && given != "" {
		var names []string
		for name := range known {
			names = append(names, string(name))
		}
		slices.Sort(names)
		*failure = badOption("%s cannot be %q; it is one of %s", flag, given, strings.Join(names, ", "))
	}
	return v
}

func (o *ImportOptions) settings(limits options.Engine, warn func(string, ...any)) (s *input.Settings, err error) {
	choose(&err, "--on-duplicate", o.OnDuplicate, duplicatePolicies)
	choose(&err, "--missing-nodes", o.MissingNodes, missingPolicies)
	s = &input.Settings{
		IDType: choose(&err, "--id-type", o.IDType, map[string]input.IDType{"string": input.StringIDs, "integer": input.IntegerIDs}),
		Style: cell.Style{
			Decimal: choose(&err, "--decimal", o.Decimal, map[string]byte{"point": '.', "comma": ','}), Fixed: o.Decimal != "",
			Order:     choose(&err, "--date-order", o.DateOrder, map[string]cell.DateOrder{"dmy": cell.DayFirst, "mdy": cell.MonthFirst}),
			Separator: o.ListSeparator, MaxNesting: limits.MaxNesting,
		},
		HeaderLine: o.HeaderLine, KeepSpaces: o.KeepSpaces, KeepCase: o.KeepCase, Nulls: o.Nulls,
		IDColumns: o.IDColumns, SourceColumns: o.SourceColumns, TargetColumns: o.TargetColumns,
		Threads: cmp.Or(limits.Threads, runtime.GOMAXPROCS(0)), MaxNesting: limits.MaxNesting, MaxValueBytes: limits.MaxValueBytes,
		Warn: warn, ColumnTypes: map[string]cell.Type{},
	}
	switch {
	case err != nil:
		return nil, err
	case o.Format != "" && !load.Reads(string(o.Format)):
		return nil, badOption("the format %q cannot be imported", o.Format)
	case o.HeaderLine < 0:
		return nil, badOption("--header-line counts from 1")
	case len(o.Delimiter) > 1 || strings.ContainsAny(o.Delimiter, "\"\r\n\x00"):
		return nil, badOption("--delimiter must be one ASCII character, and not a quote or a line end")
	case o.Delimiter != "":
		s.Delimiter = o.Delimiter[0]
	case o.Format == TSV:
		s.Delimiter = '\t'
	}
	for column, name := range o.ColumnTypes {
		t, ok := cell.ParseType(name)
		if s.ColumnTypes[input.ColumnKey(column)] = t; !ok {
			return nil, badOption("the column %q cannot have the type %q; use %s", column, name, cell.TypeNames)
		}
	}
	if o.Encoding != "" {
		if s.Encoding, err = input.EncodingNamed(o.Encoding); err != nil {
			return nil, badOption("--encoding %q is unknown; use a name such as utf-8, windows-1251 or shift_jis", o.Encoding)
		}
	}
	return s, nil
}

// checkApply refuses the options that none of the files has a use for.
func (o *ImportOptions) checkApply(traits load.Traits) error {
	if o.Encoding != "" && traits&load.Text == 0 {
		return badOption("--encoding is for text, and no file is")
	}
	// A column that is given a type is read from its text, in any format.
	untyped := len(o.ColumnTypes) == 0
	given := map[string]bool{
		"--delimiter": o.Delimiter != "", "--header-line": o.HeaderLine != 0, "--null": len(o.Nulls) > 0,
		"--keep-spaces": o.KeepSpaces, "--keep-case": o.KeepCase,
		"--list-separator": o.ListSeparator != "" && untyped, "--decimal": o.Decimal != "" && untyped, "--date-order": o.DateOrder != "" && untyped,
	}
	for _, flag := range slices.Sorted(maps.Keys(given)) {
		if given[flag] && traits&load.Delimited == 0 {
			return badOption("%s is for CSV and TSV, and no file is either", flag)
		}
	}
	return nil
}

// checkFound refuses the names of columns that no file had.
func (o *ImportOptions) checkFound(s *input.Settings) error {
	for i, names := range [][]string{o.IDColumns, o.SourceColumns, o.TargetColumns, slices.Sorted(maps.Keys(o.ColumnTypes))} {
		for _, name := range names {
			if !s.HasColumn(name) {
				flag := []string{"--id-column", "--source-column", "--target-column", "--column-type or --vector"}[i]
				return input.Errorf("%s names the column %q, and no file has one of that name for it", flag, name)
			}
		}
	}
	return nil
}
