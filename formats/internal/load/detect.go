package load

import (
	"bytes"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/delimited"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/graphml"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsongraph"
	"github.com/uniq-db/uniq/formats/internal/nock"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/formats/internal/pqg"
	"github.com/uniq-db/uniq/formats/internal/table"
	"github.com/uniq-db/uniq/formats/internal/wgf"
)

// openers holds, for the name of each format, what prepares a file of it. Where formats share
// one, it tells them apart by the content, unless the format was named.
var openers = map[string]func(*Plan, *input.File) (step, error){
	"wia": (*Plan).openJSON, "jgf": (*Plan).openJSON, "json": (*Plan).openJSON, "jsonl": (*Plan).openJSON,
	"csv": (*Plan).openDelimited, "tsv": (*Plan).openDelimited, "nock-csv": (*Plan).openDelimited,
	"nock": (*Plan).openParquet, "pqg": (*Plan).openParquet, "parquet": (*Plan).openParquet,
	"graphml": whole(graphml.Import, Text), "wgf": whole(wgf.Import, 0),
}

// Reads reports whether a format can be imported.
func Reads(format string) bool { return openers[format] != nil }

func whole(read func(*input.File, *graph.Sink) error, traits Traits) func(*Plan, *input.File) (step, error) {
	return func(_ *Plan, f *input.File) (step, error) {
		return step{traits: traits, read: func(sink *graph.Sink) error { return read(f, sink) }}, nil
	}
}

// foreign names the files that people try by mistake, by how they start.
var foreign = map[string]string{
	"PK\x03\x04": "a zip archive or a workbook; unpack it, or save it as CSV", "\xD0\xCF\x11\xE0": "a workbook; save it as CSV",
	"\x28\xB5\x2F\xFD": "compressed with zstd; unpack it", "BZh9": "compressed with bzip2; unpack it", "\xFD7zX": "compressed with xz; unpack it",
	"ARRO": "Arrow IPC; convert it to Parquet", "\xFF\xFF\xFF\xFF": "Arrow IPC; convert it to Parquet", "PARE": "an encrypted Parquet file",
	"SQLi": "an SQLite database; export its tables as CSV",
}

// detect names one of the formats that share the opener for a file.
func detect(f *input.File) (string, error) {
	magic, err := f.Head(4)
	switch name := foreign[string(magic)]; {
	case err != nil:
		return "", err
	case string(magic) == parquetfile.Magic:
		return "parquet", nil
	case string(magic) == wgf.Magic:
		return "wgf", nil
	case name != "" && (string(magic) != "ARRO" || startsWith(f, "ARROW1")):
		return "", input.Errorf("it is %s", name)
	}
	head, _, err := f.TextHead(64 << 10)
	text := withoutComments(string(bytes.TrimSpace(head)))
	switch {
	case err != nil:
		return "", err
	case len(bytes.TrimSpace(head)) == 0:
		return "", input.Errorf("the file is empty")
	case strings.HasPrefix(text, "```"):
		return "", input.Errorf("it starts with a Markdown code fence (```); remove that line and the one at the end")
	case strings.HasPrefix(text, "<"):
		return "graphml", nil
	case strings.HasPrefix(text, "{"), strings.HasPrefix(text, "[") && strings.IndexAny(strings.TrimSpace(text[1:])+"]", `{[]/`) == 0:
		return "json", nil
	}
	return "csv", nil
}

func startsWith(f *input.File, magic string) bool {
	head, _ := f.Head(len(magic))
	return string(head) == magic
}

func withoutComments(text string) string {
	for strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*") {
		end := "\n"
		if text[1] == '*' {
			end = "*/"
		}
		_, text, _ = strings.Cut(text, end)
		text = strings.TrimSpace(text)
	}
	return text
}

func tableStep(t interface {
	Edges() (bool, string)
	Import(*graph.Sink) error
}, traits Traits) step {
	s := step{traits: traits | Table, read: t.Import}
	s.edges, s.typ = t.Edges()
	return s
}

func (p *Plan) openDelimited(f *input.File) (step, error) {
	layout, err := delimited.Sniff(f, nock.IsHeader)
	if err != nil {
		return step{}, err
	}
	if p.Format == "nock-csv" || p.Format == "" && f.Role == 0 && nock.IsHeader(layout.Header) {
		return step{traits: Text | Delimited, read: func(sink *graph.Sink) error { return nock.ImportCSV(layout, sink) }}, nil
	}
	if p.lastTable, err = delimited.Open(layout, p.lastTable); err != nil {
		return step{}, err
	}
	return tableStep(p.lastTable, Text|Delimited), nil
}

func (p *Plan) openJSON(f *input.File) (step, error) {
	if p.Nested {
		if f.Role == input.Edges {
			return step{}, input.Errorf("nested entities are nodes, and the file was given as edges")
		}
		return step{traits: Text | Table | Entities, read: func(sink *graph.Sink) error { return p.splitter.Import(f, sink) }}, nil
	}
	named := p.Format == "wia" || p.Format == "jgf"
	if named || p.Format == "" && f.Role == 0 {
		document, err := jsongraph.Outline(f, named)
		if err != nil {
			return step{}, err
		}
		if document != nil {
			if named {
				document.WIA = p.Format == "wia"
			}
			return step{traits: Text, declare: document.Declare, read: document.Import, conclude: document.Conclude}, nil
		}
	}
	records, err := table.OpenJSON(f)
	if err != nil {
		return step{}, err
	}
	return tableStep(records, Text), nil
}

func (p *Plan) openParquet(f *input.File) (step, error) {
	file, err := parquetfile.Open(f)
	if err != nil {
		return step{}, err
	}
	defer file.Close()
	var read func(*parquetfile.Reader, *graph.Sink) error
	switch open := p.Format == "" && f.Role == 0; {
	case p.Format == "nock" || open && nock.IsHeader(file.Columns):
		read = nock.ImportParquet
	case p.Format == "pqg" || open && pqg.Is(file):
		read = pqg.Import
	default:
		records, err := table.OpenParquet(f, file.Columns)
		if err != nil {
			return step{}, err
		}
		return tableStep(records, 0), nil
	}
	return step{read: func(sink *graph.Sink) error {
		file, err := parquetfile.Open(f) // again, so that a thousand shards do not hold a thousand descriptors
		if err != nil {
			return err
		}
		defer file.Close()
		return read(file, sink)
	}}, nil
}
