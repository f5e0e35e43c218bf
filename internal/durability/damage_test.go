package durability

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
)

var flips = flag.Int("flips", 60, "the number of bits to flip in each file, one at a time")

// usedDatabase returns the files of a killed process that had made every kind of index, and
// committed since its last checkpoint.
func usedDatabase(t *testing.T) (*vfs.Memory, state) {
	t.Helper()
	fsys := vfs.NewMemory()
	db := mustOpen(t, fsys, folder, noCheckpoints)
	for _, s := range workload(*firstSeed, 70) {
		must(t, s.run(t.Context(), db))
	}
	must(t, db.Checkpoint(t.Context()))
	for key := range 3 {
		must(t, exec(t.Context(), db, fmt.Sprintf("CREATE (n:Item {key: %d, text: 'word1'})-[:T1]->(n)", -20-key)))
	}
	return fsys.Clone(), mustObserve(t, db)
}

// survey opens a damaged database, queries it and checks it. Every answer must be right or be an
// error that names the file. It reports whether there was such an error.
func survey(t *testing.T, fsys vfs.FS, name string, want state, opts ...uniq.Option) (noticed bool, err error) {
	judge := func(err error) error {
		if errors.Is(err, uniq.ErrCorrupt) && strings.Contains(err.Error(), name) {
			noticed = true
			return nil
		}
		return err
	}
	db, err := open(fsys, folder, opts...)
	if err != nil {
		err = judge(err)
		return noticed, err
	}
	defer db.Close()
	queryErr := judge(oneOf(t.Context(), db, []state{want}))
	byQuery := noticed
	checkErr := db.Check(t.Context())
	if byQuery && checkErr == nil {
		return true, errors.New("a query met damage that Check did not")
	}
	err = errors.Join(queryErr, judge(checkErr))
	return noticed, err
}

func TestDamageNamesItsFile(t *testing.T) {
	sound, want := usedDatabase(t)
	names, err := sound.List(folder)
	must(t, err)
	rng := rand.New(rand.NewPCG(*firstSeed, 3))
	for _, name := range names {
		path := filepath.Join(folder, name)
		data, err := vfs.ReadFile(sound, path)
		must(t, err)
		if len(data) == 0 {
			continue
		}
		found := 0
		try := func(what string, mustNotice bool, damage func(*vfs.Memory) error) {
			t.Helper()
			for _, opts := range [][]uniq.Option{nil, {uniq.ReadOnly()}} {
				fsys := sound.Clone()
				must(t, damage(fsys))
				noticed, err := survey(t, fsys, name, want, opts...)
				if err != nil || mustNotice && !noticed {
					t.Fatalf("%s, %s: noticed %v: %v", name, what, noticed, err)
				}
				if noticed {
					found++
				}
			}
		}
		// The zeros that the log keeps ahead of its records would take most of the flips.
		used := len(bytes.TrimRight(data, "\x00"))
		for range *flips {
			at, flipped := rng.IntN(used), bytes.Clone(data)
			flipped[at] ^= 1 << rng.IntN(8)
			try(fmt.Sprint("a flip in byte ", at), false, func(fsys *vfs.Memory) error { return vfs.WriteFile(fsys, path, flipped) })
		}
		if t.Logf("%s: %d of %d flips noticed, and the rest harmless", name, found/2, *flips); found == 0 {
			t.Errorf("no flip in %s was noticed", name)
		}
		try("removed", true, func(fsys *vfs.Memory) error { return fsys.Remove(path) })
		try("emptied", true, func(fsys *vfs.Memory) error { return vfs.WriteFile(fsys, path, nil) })
		try("zeroed", true, func(fsys *vfs.Memory) error { return vfs.WriteFile(fsys, path, make([]byte, len(data))) })
		// A log that was cut short looks like one whose last commits never happened.
		if !wal.IsSegment(name) {
			try("halved", true, func(fsys *vfs.Memory) error { return vfs.WriteFile(fsys, path, data[:len(data)/2]) })
		}
	}
}
