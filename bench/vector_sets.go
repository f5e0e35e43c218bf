package main

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/uniq-db/uniq"
)

// vectorSet is a set of embeddings, and a thousand queries that are not among them. In a database
// each is a (:Word {id, bucket, embedding}), where id is its row and bucket is id % 1000.
type vectorSet struct {
	name       string
	rows, dims int
	// generated marks the clustered set; the others are GloVe's.
	generated bool

	dir           string
	base, queries [][]float32
}

var (
	glove100  = vectorSet{name: "glove-100k", rows: 100_000, dims: 100}
	glove340  = vectorSet{name: "glove-340k", rows: 340_000, dims: 100}
	clustered = vectorSet{name: "clustered-768", rows: 50_000, dims: 768, generated: true}
)

// eachVectorSet reads or makes the sets that -only matches, and visits them.
func (s *suite) eachVectorSet(ctx context.Context, sets []vectorSet, visit func(v *vectorSet) error) error {
	for _, v := range sets {
		if !s.only.MatchString(v.name) {
			continue
		}
		err := s.readVectorSet(ctx, &v)
		if err == nil {
			err = visit(&v)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", v.name, err)
		}
	}
	return nil
}

func (s *suite) readVectorSet(ctx context.Context, v *vectorSet) error {
	v.dir = filepath.Join(s.data, v.name)
	err := ensure(v.dir, func(dir string) error {
		if v.generated {
			return v.writeClusters(dir)
		}
		_, err := s.node(ctx, nil, "glove.mjs", dir, strconv.Itoa(v.rows))
		return err
	})
	if err != nil {
		return err
	}
	if v.base, err = v.readRows("base.f32"); err == nil {
		v.queries, err = v.readRows("queries.f32")
	}
	return err
}

func (v *vectorSet) readRows(name string) ([][]float32, error) {
	data, err := os.ReadFile(filepath.Join(v.dir, name))
	if err != nil {
		return nil, err
	}
	values := make([]float32, len(data)/4)
	_, err = binary.Decode(data, binary.LittleEndian, values)
	return slices.Collect(slices.Chunk(values, v.dims)), err
}

// writeClusters draws 20 clusters that, like a model's embeddings, spread along far fewer axes than
// they have dimensions, with some noise in all.
func (v *vectorSet) writeClusters(dir string) error {
	const clusters, axes, queries = 20, 48, 1000
	rng := rand.New(rand.NewPCG(1, 0))
	draw := func(scale float64) []float32 {
		row := make([]float32, v.dims)
		for i := range row {
			row[i] = float32(rng.NormFloat64() * scale)
		}
		return row
	}
	var centres [clusters][]float32
	var spans [clusters][axes][]float32
	for c := range clusters {
		centres[c] = draw(1)
		for a := range axes {
			spans[c][a] = draw(0.15)
		}
	}
	write := func(name string, rows int) (err error) {
		var data []byte
		for range rows {
			c := rng.IntN(clusters)
			row := draw(0.3)
			addScaled(row, centres[c], 1)
			for _, axis := range spans[c] {
				addScaled(row, axis, float32(rng.NormFloat64()))
			}
			if data, err = binary.Append(data, binary.LittleEndian, row); err != nil {
				return err
			}
		}
		return os.WriteFile(filepath.Join(dir, name), data, 0o644)
	}
	return errors.Join(os.Mkdir(dir, 0o755), write("base.f32", v.rows), write("queries.f32", queries))
}

func addScaled(sum, row []float32, factor float32) {
	for i, x := range row {
		sum[i] += factor * x
	}
}

// loadVectors makes a database of the set, without a vector index.
func (s *suite) loadVectors(ctx context.Context, v *vectorSet, path string) error {
	if !v.generated {
		_, err := measureProcess(ctx, s.cli, "import", path, "--id-type", "integer", filepath.Join(v.dir, "words.csv"))
		return err
	}
	return using(path, func(db *uniq.DB) error {
		_, err := db.Exec(ctx, "UNWIND range(0, size($rows) - 1) AS id CREATE (:Word {id: id, bucket: id % 1000, embedding: $rows[id]})",
			params{"rows": v.base})
		return err
	})
}

// using opens a database for some work on all cores, and closes it.
func using(path string, work func(db *uniq.DB) error) error {
	db, err := uniq.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(work(db), db.Close())
}
