// Package load recognises the files of an import, and reads them in an order in which every
// edge finds its nodes.
//
// It is part of the engine and not offered as API.
package load

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/formats/internal/delimited"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/nested"
)

// Traits says which options bear on a file.
type Traits uint8

// The traits.
const (
	Text Traits = 1 << iota
	Delimited
	Table
	Entities
)

// step is a file that is ready to be read.
type step struct {
	file   *input.File
	traits Traits
	// declare and conclude, if they are not nil, apply the file's schema before and after all rows.
	declare, read, conclude func(*graph.Sink) error
	// edges is set if the file has no nodes, and typ if all its edges have that type.
	edges bool
	typ   string
}

// Plan is the files of an import.
type Plan struct {
	// Format is the name of every file's format, or "" to go by their content.
	Format string
	Nested bool
	// Traits holds those of all the files that have been added.
	Traits Traits

	steps     []step
	lastTable *delimited.Table
	splitter  nested.Splitter
}

// Add recognises a file.
func (p *Plan) Add(f *input.File) error {
	format, err := detect(f)
	if err != nil && p.Format == "" {
		return f.Locate(err)
	}
	if p.Format == "nock" && format == "csv" {
		return f.Locate(input.Errorf("it is not a Parquet file").WithHint("NOCK as CSV is the format nock-csv"))
	}
	s, err := openers[cmp.Or(p.Format, format)](p, f)
	switch {
	case err != nil:
	case p.Nested && s.traits&Entities == 0:
		err = input.Errorf("--nested reads JSON or JSON Lines, and this is neither")
	case f.Role != 0 && s.traits&Table == 0:
		err = input.Errorf("it holds a whole graph, so give it without --nodes or --edges")
	}
	s.file, p.Traits = f, p.Traits|s.traits
	p.steps = append(p.steps, s)
	return f.Locate(err)
}

// Run reads the schemas, then the files with nodes, and then those with edges alone.
func (p *Plan) Run(sink *graph.Sink) error {
	var edges []step
	for _, s := range p.steps {
		if s.declare != nil {
			if err := s.declare(sink); err != nil {
				return s.file.Locate(err)
			}
		}
	}
	for _, s := range p.steps {
		if s.edges {
			edges = append(edges, s)
		} else if err := s.read(sink); err != nil {
			return s.file.Locate(err)
		}
	}
	if err := sink.EndNodes(); err != nil {
		return err
	}
	for i, s := range edges {
		if err := s.read(sink); err != nil {
			return s.file.Locate(err)
		}
		if err := sink.EndEdges(func(typ string) bool {
			return slices.ContainsFunc(edges[i+1:], func(later step) bool { return later.typ == "" || later.typ == typ })
		}); err != nil {
			return err
		}
	}
	if err := sink.Finish(); err != nil {
		return err
	}
	for _, s := range p.steps {
		if s.conclude != nil {
			if err := s.conclude(sink); err != nil {
				return s.file.Locate(err)
			}
		}
	}
	return nil
}
