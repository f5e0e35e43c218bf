package storage

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
	"github.com/uniq-db/uniq/value"
)

// ring is a store of ten nodes, each with a number and an edge to the next. Its label, type and key are 1.
type ring struct {
	testing.TB
	*Store
	fsys *vfs.Memory
}

func newRing(t testing.TB) ring {
	r := ring{TB: t, fsys: vfs.NewMemory()}
	var err error
	r.Store, err = Open("db", Options{FS: r.fsys, GroupShift: 2, CheckpointBytes: -1})
	r.ok(err)
	t.Cleanup(func() { _ = r.Close() })
	r.write(func(tx *Tx) error {
		_, labelErr := tx.LabelID("N")
		_, typeErr := tx.TypeID("E")
		_, keyErr := tx.KeyID("k")
		errs := []error{labelErr, typeErr, keyErr}
		for i := range 10 {
			_, err := tx.CreateNode([]value.LabelID{1}, []Property{{1, value.Int(i)}})
			errs = append(errs, err)
		}
		for i := range uint32(10) {
			_, err := tx.CreateEdge(1, ringNode(i), ringNode((i+1)%10), nil)
			errs = append(errs, err)
		}
		return errors.Join(errs...)
	})
	r.ok(r.Checkpoint(t.Context()))
	return r
}

func ringNode(i uint32) value.VID { return value.MakeVID(1, i) }

func (r ring) ok(err error) {
	if r.Helper(); err != nil {
		r.Fatal(err)
	}
}

func (r ring) write(change func(*Tx) error) {
	r.Helper()
	tx, err := r.Begin(r.Context())
	r.ok(err)
	defer tx.Rollback()
	r.ok(change(tx))
	r.ok(tx.Commit(r.Context()))
}

func isCorrupt(err error, mention string) bool {
	e, ok := errors.AsType[*fault.Error](err)
	return ok && e.Kind == fault.Corrupt && strings.Contains(e.Message, mention)
}

// Each case saves a state that no sequence of writes can reach, under right checksums.
func TestCheckFindsInconsistencies(t *testing.T) {
	relink := func(tx *Tx, edges *Table, near, far, edge uint32, removed bool) error {
		return edges.link(tx.epoch, Incoming, ringNode(near), ringNode(far), edge, removed, &tx.held)
	}
	for want, spoil := range map[string]func(tx *Tx, nodes, edges *Table) error{
		"there are 9 of its 10 edges": func(tx *Tx, _, edges *Table) error { return relink(tx, edges, 1, 0, 0, true) },
		"edge 0 stands twice":         func(tx *Tx, _, edges *Table) error { return relink(tx, edges, 5, 0, 0, false) },
		"disagree about the ends": func(tx *Tx, _, edges *Table) error {
			return errors.Join(relink(tx, edges, 1, 0, 0, true), relink(tx, edges, 1, 7, 0, false))
		},
		"edge 3 does not exist": func(tx *Tx, _, edges *Table) error {
			edges.dead.add(tx.epoch, 0, 3)
			return nil
		},
		"ends at a node that does not exist": func(tx *Tx, _, _ *Table) error {
			_, err := tx.deleteNode(ringNode(4))
			return err
		},
		"self-loops are counted": func(tx *Tx, _, edges *Table) error {
			edges.editAdjacency(tx.epoch, Outgoing, 1, 1).loops++
			return nil
		},
		"property k has a value in row 10": func(tx *Tx, nodes, _ *Table) error { return nodes.put(tx.epoch, 1, 10, value.Int(1), &tx.held) },
		"outside its group's bounds": func(tx *Tx, nodes, _ *Table) error {
			nodes.cell(1, 0).base.Max = value.Int(2)
			return nil
		},
		"a set of rows has row 9": func(tx *Tx, nodes, _ *Table) error {
			nodes.dead.add(tx.epoch, 2, 1)
			nodes.unlabelled.add(tx.epoch, 2, 1)
			return nil
		},
	} {
		r := newRing(t)
		r.ok(r.Check(t.Context()))
		r.write(func(tx *Tx) error {
			tx.dropRecord()
			return spoil(tx, tx.view.editTable(tx.epoch, false, 1), tx.view.editTable(tx.epoch, true, 1))
		})
		if err := r.Check(t.Context()); !isCorrupt(err, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckReadsEveryByteAgain(t *testing.T) {
	r := newRing(t)
	r.ok(r.Check(t.Context()))
	names, err := r.fsys.List("db")
	r.ok(err)
	for _, name := range names {
		path := filepath.Join("db", name)
		data, err := vfs.ReadFile(r.fsys, path)
		r.ok(err)
		file, err := r.fsys.OpenWrite(path)
		r.ok(err)
		for at := 0; at < len(data); at += 5 {
			_, flipErr := file.WriteAt([]byte{data[at] ^ 4}, int64(at))
			checkErr := r.Check(t.Context())
			_, mendErr := file.WriteAt(data[at:at+1], int64(at))
			if r.ok(errors.Join(flipErr, mendErr)); !isCorrupt(checkErr, name) {
				t.Fatalf("a flip in byte %d of %s gave %v", at, name, checkErr)
			}
		}
	}
}

func TestBackupIsWholeOrAbsent(t *testing.T) {
	r := newRing(t)
	r.write(func(tx *Tx) error {
		_, _, err := tx.DeleteNode(ringNode(3), true)
		return err
	})
	// edges returns the number in a copy, or zero if there is no copy.
	edges := func(fsys vfs.FS) int64 {
		copied, err := Open("copy", Options{FS: fsys, MustExist: true})
		if err != nil {
			return 0
		}
		defer copied.Close()
		r.ok(copied.Check(t.Context()))
		return copied.head.Edges(1).Count()
	}
	rng, injected := rand.New(rand.NewPCG(1, 1)), errors.New("injected")
	for failing := 1; ; failing++ {
		seen := 0
		r.fsys.SetHook(func(op vfs.Op) error {
			if !op.Changes() {
				return nil
			}
			if n := edges(r.fsys.Crash(rng)); n != 0 && n != 8 {
				t.Errorf("a crash before %v left a copy with %d edges", op, n)
			}
			if seen++; seen == failing {
				return injected
			}
			return nil
		})
		err := r.Backup(t.Context(), "copy")
		if r.fsys.SetHook(nil); err == nil {
			break
		}
		if names, _ := r.fsys.List("copy"); !errors.Is(err, injected) || len(names) != 0 {
			t.Fatalf("failure %d gave %v and left %q", failing, err, names)
		}
	}
	if n := edges(r.fsys.Crash(nil)); n != 8 {
		t.Errorf("the finished copy has %d edges", n)
	}
	for _, taken := range []string{"copy", "db", "db/" + manifestName, ""} {
		if r.Backup(t.Context(), taken) == nil {
			t.Errorf("backed up into %q", taken)
		}
	}
	r.ok(r.Check(t.Context()))
}

// survives opens a database whose manifest or log was made up. It must be refused as damaged or
// unsupported, or else be readable to its end.
func survives(t *testing.T, fsys vfs.FS) {
	st, err := Open("db", Options{FS: fsys})
	if err == nil {
		if err = st.Check(t.Context()); err == nil {
			err = errors.Join(st.Compact(t.Context()), st.Check(t.Context()))
		}
		_ = st.Close() // it may fail as Check did
	}
	if e, ok := errors.AsType[*fault.Error](err); err != nil && (!ok || e.Kind != fault.Corrupt && e.Kind != fault.Unsupported) {
		t.Fatal(err)
	}
}

func FuzzManifest(f *testing.F) {
	r := newRing(f)
	sound, err := r.folder.readManifestFile()
	r.ok(err)
	f.Add(sound[manifestHeaderBytes:])
	f.Fuzz(func(t *testing.T, body []byte) {
		fsys := r.fsys.Clone()
		data := append(sound[:manifestHeaderBytes:manifestHeaderBytes], body...)
		if err := vfs.WriteFile(fsys, r.folder.path(manifestName), binary.LittleEndian.AppendUint32(data, checksum(0, data))); err != nil {
			t.Fatal(err)
		}
		survives(t, fsys)
	})
}

func FuzzRecord(f *testing.F) {
	r := newRing(f)
	tx, err := r.Begin(f.Context())
	r.ok(err)
	label, labelErr := tx.LabelID("Other")
	node, nodeErr := tx.CreateNode([]value.LabelID{label, 1}, []Property{{1, value.List{value.String("a"), value.Float(1)}}})
	edge, edgeErr := tx.CreateEdge(1, node, ringNode(2), nil)
	_, setErr := tx.SetProperty(edge, 1, value.Map{"a": value.Bool(true)})
	_, removeErr := tx.RemoveLabel(ringNode(1), 1)
	_, _, deleteErr := tx.DeleteNode(ringNode(5), true)
	r.ok(errors.Join(labelErr, nodeErr, edgeErr, setErr, removeErr, deleteErr))
	f.Add(tx.finishRecord(1))
	tx.Rollback()
	f.Fuzz(func(t *testing.T, record []byte) {
		fsys := r.fsys.Clone()
		log, err := wal.Open(wal.Location{FS: fsys, Dir: "db", ID: r.folder.id}, r.log.Last(), nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, err = log.Append(record); errors.Join(err, log.Close()) != nil {
			t.Fatal(err)
		}
		survives(t, fsys)
	})
}
