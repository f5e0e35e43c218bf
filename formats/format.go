// Package formats moves graphs between a database and files, and writes the results of queries.
//
// [Import] reads typed-header CSV, plain tables, WIA's JSON and binary form, the JSON Graph
// Format, GraphML, NOCK and PQG. [Export] writes the graph formats among them, and [WriteRows]
// writes a result. Every error is a [*uniq.Error]. One of kind [uniq.ErrArgument] is about the
// options, and its message names them as the command line does.
package formats

import (
	"fmt"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/internal/fault"
)

// Format names a file format.
type Format string

// The formats of whole graphs.
const (
	// WIA is the JSON of WIA-DATA-015, with its schema and metadata.
	WIA Format = "wia"
	// WGF is the binary form of WIA-DATA-015.
	WGF Format = "wgf"
	// JGF is the JSON Graph Format.
	JGF     Format = "jgf"
	GraphML Format = "graphml"
	// NOCK is NOCK as Parquet.
	NOCK    Format = "nock"
	NOCKCSV Format = "nock-csv"
	PQG     Format = "pqg"
)

// The formats of tables. A graph in CSV is a folder of tables with typed headers.
const (
	CSV       Format = "csv"
	TSV       Format = "tsv"
	JSON      Format = "json"
	JSONLines Format = "jsonl"
	Parquet   Format = "parquet"
	// Arrow is the Arrow IPC file format. It is only written.
	Arrow Format = "arrow"
)

// Report tells what an import or an export did.
type Report struct {
	// Nodes and Edges count those that were added or written.
	Nodes, Edges int64
	// These count the rows of an import that changed what was there, and those left out.
	UpdatedNodes, UpdatedEdges int64
	SkippedNodes, SkippedEdges int64
	// Warnings tells of what was guessed, and of what a format could not hold.
	Warnings []string
}

// warnings gathers remarks, each once.
type warnings struct {
	mu   sync.Mutex
	list []string
}

func (w *warnings) add(format string, args ...any) {
	const most = 100
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.list) == most {
		w.list = append(w.list, "further warnings are left out")
	}
	if text := fmt.Sprintf(format, args...); len(w.list) < most && !slices.Contains(w.list, text) {
		w.list = append(w.list, text)
	}
}

func (w *warnings) report(c graph.Counts) Report {
	return Report{c.Nodes, c.Edges, c.UpdatedNodes, c.UpdatedEdges, c.SkippedNodes, c.SkippedEdges, w.list}
}

func badOption(format string, args ...any) error {
	return fault.New(fault.Argument, "", format, args...)
}
