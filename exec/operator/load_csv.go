package operator

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

type loadCSV struct {
	valuePairs
	op     *plan.LoadCSV
	source eval.Expr
}

func (c *compiler) loadCSV(op *plan.LoadCSV, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	l := &loadCSV{op: op, source: c.exprs.Compile(op.Source, in)}
	l.init(c, []plan.Var{op.Var}, in, live)
	return l, l.picker.Layout
}

func (l *loadCSV) Push(b *flow.Batch) error {
	sources, err := l.source.Eval(b)
	for row := 0; row < b.N && err == nil; row++ {
		name, ok := sources.Get(row).(value.String)
		if !ok {
			return typeError("LOAD CSV takes the name of a file, not %s", value.Brief(sources.Get(row))).At(l.op.Pos)
		}
		err = l.load(string(name), func(record value.Value) error { return l.add(b, row, record) })
	}
	if err != nil {
		return err
	}
	return l.flush(b)
}

func (l *loadCSV) load(name string, emit func(value.Value) error) error {
	failed := func(err error) error {
		return fault.New(fault.Input, "", "LOAD CSV from %s: %w", value.Format(value.String(name)), err).At(l.op.Pos)
	}
	if l.op.Separator >= 0x80 {
		return failed(errors.New("FIELDTERMINATOR must be an ASCII character"))
	}
	file, err := openCSV(name, l.worker.Options)
	if err != nil {
		return failed(err)
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := decompressed(file)
	if err != nil {
		return failed(err)
	}
	dialect := textfile.Dialect{Delimiter: ',', KeepSpaces: true}
	if l.op.Separator != 0 {
		dialect.Delimiter = byte(l.op.Separator)
	}
	chunks := textfile.NewChunker(textfile.Decode(text, nil, nil), dialect, l.worker.Options.MaxValueBytes)
	var chunk textfile.Chunk
	var records textfile.Records
	var header []string
	for {
		if err = chunks.Next(&chunk); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = records.Split(chunk, dialect)
		}
		if err != nil {
			return failed(err)
		}
		for i := range records.Len() {
			if l.op.Headers && header == nil {
				header = records.Strings(i)
				continue
			}
			record, err := recordValue(&records, i, header)
			if err != nil {
				return failed(err)
			}
			if err := emit(record); err != nil {
				return err
			}
		}
	}
}

// recordValue is a list of the fields, or with a header a map. An empty field without quotes is null.
func recordValue(records *textfile.Records, i int, header []string) (value.Value, error) {
	fields := make(value.List, len(records.Row(i)))
	for j, field := range records.Row(i) {
		if !field.Empty() || field.Quoted {
			fields[j] = value.String(strings.Clone(records.Text(field)))
		}
	}
	if header == nil {
		return fields, nil
	}
	if extra := fields[min(len(header), len(fields)):]; slices.ContainsFunc(extra, func(v value.Value) bool { return v != nil }) {
		return nil, &textfile.Error{Line: records.Lines[i], Message: "the record has more fields than the header"}
	}
	record := make(value.Map, len(header))
	for j, name := range header {
		if record[name] = nil; j < len(fields) {
			record[name] = fields[j]
		}
	}
	return record, nil
}

// openCSV opens a path or a file: URL. Within a granted folder, both are relative to it.
func openCSV(name string, settings *options.Engine) (*os.File, error) {
	path := name
	if scheme, rest, found := strings.Cut(name, ":"); found && strings.EqualFold(scheme, "file") {
		if path, found = pathOfFileURL(rest); !found {
			return nil, errors.New("a local file's URL looks like file:///folder/name.csv")
		}
	} else if strings.Contains(name, "://") {
		return nil, errors.New("only local files can be read; download it first")
	}
	path = filepath.FromSlash(path)
	relative := strings.TrimLeft(path, string(filepath.Separator))
	switch {
	case settings.CSVRoot != "":
		if inside, err := filepath.Rel(settings.CSVRoot, path); err == nil && filepath.IsAbs(path) && filepath.IsLocal(inside) {
			relative = inside
		}
		return os.OpenInRoot(settings.CSVRoot, relative)
	case !settings.CSVAnywhere:
		return nil, errors.New("this program has granted no folder to read from; it can with the option uniq.CSVFolder")
	}
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) && path != name {
		// Queries written for Neo4j say file:///name.csv for a file in its import folder.
		if here, errHere := os.Open(relative); errHere == nil {
			return here, nil
		}
	}
	return file, err
}

func decompressed(file io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(file)
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		return gzip.NewReader(buffered)
	}
	return buffered, nil
}
