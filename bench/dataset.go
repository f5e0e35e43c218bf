package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/uniq-db/uniq/bench/social"
)

// dataset is a graph in CSV files, and the folder for the databases made from it.
type dataset struct {
	dir       string
	separator string
	// nodes and edges are pairs of the form Name=file.
	nodes, edges []string
}

// ensure returns once path exists. It has build write under another name first, so that an
// interrupted build is not taken for a finished one.
func ensure(path string, build func(path string) error) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	progress("making %s", path)
	partial := path + ".partial"
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.RemoveAll(partial)); err != nil {
		return err
	}
	if err := build(partial); err != nil {
		return err
	}
	return os.Rename(partial, path)
}

// social returns the social graph at a scale, which it generates if need be.
func (s *suite) social(scale float64) (dataset, error) {
	d := dataset{dir: filepath.Join(s.data, fmt.Sprintf("social-%g", scale)), separator: ","}
	csv := filepath.Join(d.dir, "csv")
	for _, label := range social.Labels {
		d.nodes = append(d.nodes, label+"="+filepath.Join(csv, label+".csv"))
	}
	for _, name := range social.Types {
		d.edges = append(d.edges, name+"="+filepath.Join(csv, name+".csv"))
	}
	return d, ensure(csv, func(dir string) error { return social.Write(dir, scale) })
}

// lsqb returns part of the data of LDBC's Labelled Subgraph Query Benchmark, and whether it is there.
func (s *suite) lsqb() (dataset, bool) {
	csv := filepath.Join(s.shared, "ldbc")
	pair := func(name, file string) string { return name + "=" + filepath.Join(csv, file+".csv") }
	_, err := os.Stat(csv)
	return dataset{
		dir: filepath.Join(s.data, "lsqb"), separator: "|",
		nodes: []string{pair("Person", "Person"), pair("City", "City"), pair("Country", "Country"), pair("Tag", "Tag")},
		edges: []string{
			pair("KNOWS", "Person_knows_Person"), pair("HAS_INTEREST", "Person_hasInterest_Tag"),
			pair("IS_LOCATED_IN", "Person_isLocatedIn_City"), pair("IS_PART_OF", "City_isPartOf_Country"),
		},
	}, err == nil
}

// load imports d into a new database at path. A peer's time leaves out starting Node.js.
func (s *suite) load(ctx context.Context, engine string, d dataset, path string) (process, error) {
	if engine != "uniq" {
		var loaded struct{ MS float64 }
		args := append(append([]string{engine, "load", path, d.separator}, d.nodes...), d.edges...)
		p, err := s.node(ctx, &loaded, graphScript, args...)
		p.Elapsed = time.Duration(loaded.MS * float64(time.Millisecond))
		return p, err
	}
	command := []string{s.cli, "import", path, "--id-type", "integer"}
	for _, pair := range d.nodes {
		command = append(command, "--nodes", pair)
	}
	for _, pair := range d.edges {
		command = append(command, "--edges", pair)
	}
	return measureProcess(ctx, command...)
}

// loaded returns the path of an engine's database of d, which it imports if need be. Workloads
// that write take a copy.
func (s *suite) loaded(ctx context.Context, engine string, d dataset) (string, error) {
	path := filepath.Join(d.dir, engine+".db")
	if engine == "uniq" && s.reload {
		if err := os.RemoveAll(path); err != nil {
			return "", err
		}
	}
	return path, ensure(path, func(path string) error {
		_, err := s.load(ctx, engine, d, path)
		return err
	})
}

// scratch returns an empty folder on the data's disk, and a function that removes it.
func (s *suite) scratch() (dir string, remove func(), err error) {
	if err := os.MkdirAll(s.data, 0o755); err != nil {
		return "", nil, err
	}
	dir, err = os.MkdirTemp(s.data, "scratch-")
	return dir, func() { _ = os.RemoveAll(dir) }, err
}
