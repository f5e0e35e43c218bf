package storage

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/value"
)

// openStore returns a store that is checked and closed when the test ends.
func openStore(t *testing.T, path string, opts Options) *Store {
	st := must(Open(path, opts))
	t.Cleanup(func() {
		if err := st.Check(context.Background()); err != nil && !errors.Is(err, errClosed) {
			t.Error(err)
		}
		succeed(st.Close())
	})
	return st
}

func update(t *testing.T, st *Store, write func(*Tx)) {
	tx := must(st.Begin(t.Context()))
	defer tx.Rollback()
	addModelNames(tx)
	write(tx)
	succeed(tx.Commit(t.Context()))
}

func addNumbered(tx *Tx, n int) value.VID {
	return must(tx.CreateNode([]value.LabelID{1}, []Property{{1, value.Int(n)}, {2, value.String(fmt.Sprint("node number ", n))}}))
}

func latest(t *testing.T, st *Store) *Snapshot {
	s := must(st.Snapshot())
	t.Cleanup(s.Release)
	return s
}

func expectFault(t *testing.T, err error, kind fault.Kind, words string) {
	t.Helper()
	if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind != kind || !strings.Contains(e.Error(), words) {
		t.Errorf("got %v, want %s with %q", err, kind, words)
	}
}

func failure[T any](_ T, err error) error { return err }

func TestOpenRefusesAndTouchesNothing(t *testing.T) {
	disk := vfs.NewMemory()
	for _, dir := range []string{"newer", "headless", "busy"} {
		if st := openStore(t, dir, Options{FS: disk}); dir != "busy" {
			succeed(st.Close())
			succeed(disk.Remove(dir + "/" + lockName))
		}
	}
	data := must(vfs.ReadFile(disk, "newer/"+manifestName))
	data[manifestVersionAt]++
	data = data[:len(data)-4]
	succeed(vfs.WriteFile(disk, "newer/"+manifestName, binary.LittleEndian.AppendUint32(data, checksum(0, data))))
	succeed(disk.Remove("headless/" + manifestName))
	succeed(disk.Mkdir("papers"))
	succeed(vfs.WriteFile(disk, "papers/thesis.txt", []byte("mine")))

	disk.SetHook(func(op vfs.Op) error {
		if op.Changes() || op.Kind == vfs.OpLock && !strings.Contains(op.Name, "busy") {
			t.Errorf("a refused Open did %v", op)
		}
		return nil
	})
	defer disk.SetHook(nil)
	expectFault(t, failure(Open("newer", Options{FS: disk})), fault.Unsupported, "format version 2")
	expectFault(t, failure(Open("headless", Options{FS: disk})), fault.Corrupt, manifestName)
	expectFault(t, failure(Open("busy", Options{FS: disk})), fault.Locked, "already open")
	expectFault(t, failure(Open("papers", Options{FS: disk})), fault.IO, "thesis.txt")
	expectFault(t, failure(Open("papers/thesis.txt", Options{FS: disk})), fault.IO, "is a file")
	expectFault(t, failure(Open("new", Options{FS: disk, GroupShift: 17})), fault.Argument, "group shift")
	for _, opts := range []Options{{FS: disk, ReadOnly: true}, {FS: disk, MustExist: true}} {
		if _, err := Open("missing", opts); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("opening a missing database gave %v", err)
		}
	}
}

func TestWritersQueueAndCloseEndsTheWait(t *testing.T) {
	st := openStore(t, t.TempDir(), Options{})
	var node value.VID
	update(t, st, func(tx *Tx) { node = addNumbered(tx, 7) })
	succeed(st.Checkpoint(t.Context()))
	s, tx := latest(t, st), must(st.Begin(t.Context()))

	waited := make(chan error)
	ctx, cancel := context.WithCancel(t.Context())
	go func() { waited <- failure(st.Begin(ctx)) }()
	go func() { waited <- failure(st.Begin(t.Context())) }()
	cancel()
	if err := <-waited; !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled Begin gave %v", err)
	}
	succeed(st.Close())
	expectFault(t, <-waited, fault.Closed, "closed")
	expectFault(t, failure(st.Snapshot()), fault.Closed, "closed")
	must(tx.SetProperty(node, 1, value.Int(8)))
	expectFault(t, tx.Commit(t.Context()), fault.Closed, "closed")
	expectFault(t, failure(tx.CreateNode(nil, nil)), fault.Transaction, "ended")
	if got := must(s.Property(node, 2)); got != value.String("node number 7") {
		t.Errorf("a snapshot reads %v after Close", got)
	}
}

func TestOpenReadsNoData(t *testing.T) {
	opts := Options{FS: vfs.NewMemory(), GroupShift: 4}
	st := openStore(t, "db", opts)
	update(t, st, func(tx *Tx) {
		for n := range 2000 {
			addNumbered(tx, n)
		}
	})
	succeed(st.Checkpoint(t.Context()))
	succeed(st.Close())
	s := latest(t, openStore(t, "db", opts))
	must(s.Property(value.MakeVID(1, 1000), 2))
	verified := 0
	s.eachBlob(func(b *blob, _ bool) {
		if b.verified.Load() {
			verified++
		}
	})
	if stats := s.Nodes(1).Stats(1); verified != 1 || stats.Count != 2000 || stats.Distinct < 1700 || stats.Max != value.Int(1999) {
		t.Errorf("one lookup read %d blobs, and the statistics are %+v", verified, stats)
	}
}

func TestCheckpointWritesOnlyChangedGroups(t *testing.T) {
	st := openStore(t, "db", Options{FS: vfs.NewMemory(), GroupShift: 8})
	update(t, st, func(tx *Tx) {
		for n := range 20 << 8 {
			addNumbered(tx, n)
		}
	})
	succeed(st.Checkpoint(t.Context()))
	before := must(st.Info()).DataBytes
	update(t, st, func(tx *Tx) { must(tx.SetProperty(value.MakeVID(1, 300), 2, value.String("changed"))) })
	succeed(st.Checkpoint(t.Context()))
	if grown := must(st.Info()).DataBytes - before; grown <= 0 || grown > before/15 {
		t.Errorf("one change added %d bytes to %d", grown, before)
	}
}

func TestCompactGivesBackSpaceAndKeepsIDs(t *testing.T) {
	const nodes = 30000
	st := openStore(t, "db", Options{FS: vfs.NewMemory()})
	update(t, st, func(tx *Tx) {
		for n := range nodes {
			must(tx.CreateEdge(1, addNumbered(tx, n), value.MakeVID(1, uint32(n/2)), nil))
		}
	})
	succeed(st.Checkpoint(t.Context()))
	before := must(st.Info())
	update(t, st, func(tx *Tx) {
		for n := range uint32(nodes) {
			if n%10 != 0 {
				_, _, err := tx.DeleteNode(value.MakeVID(1, n), true)
				succeed(err)
			}
		}
	})
	succeed(st.Compact(t.Context()))
	if after := must(st.Info()); 5*after.DataBytes > before.DataBytes || after.Files != 1 {
		t.Errorf("%+v became %+v", before, after)
	}
	if got := must(latest(t, st).Property(value.MakeVID(1, 12340), 1)); got != value.Int(12340) {
		t.Errorf("node 12340 now has the number %v", got)
	}
}

// Writers move units between nodes while checkpoints run, and readers of both kinds add them up.
func TestConstantWritesStayBoundedAndConsistent(t *testing.T) {
	const nodes, writers, commits = 200, 3, 500
	opts := Options{FS: vfs.NewMemory(), GroupShift: 6, CheckpointBytes: 1000}
	st := openStore(t, "db", opts)
	update(t, st, func(tx *Tx) {
		for range nodes {
			addNumbered(tx, 0)
		}
		def := schema.Index{Name: "numbers", Kind: copyIndexKind, Properties: []string{"k0"}}
		succeed(tx.SetCatalog(t.Context(), must(tx.View().Catalog().WithIndex(def))))
	})
	var writing, reading sync.WaitGroup
	var done atomic.Bool
	for w := range writers {
		writing.Go(func() {
			for n := range commits {
				update(t, st, func(tx *Tx) {
					from, to := value.MakeVID(1, uint32(n*7+w)%nodes), value.MakeVID(1, uint32(n*13)%nodes)
					must(tx.SetProperty(from, 1, must(tx.View().Property(from, 1)).(value.Int)-1))
					must(tx.SetProperty(to, 1, must(tx.View().Property(to, 1)).(value.Int)+1))
					must(tx.CreateEdge(1, from, to, nil))
				})
			}
		})
	}
	for _, source := range []*Store{st, openStore(t, "db", Options{FS: opts.FS, ReadOnly: true})} {
		reading.Go(func() {
			for seen := int64(0); !done.Load(); {
				s := must(source.Snapshot())
				if total, edges := sumNumbers(s), s.Edges(1).Count(); total != 0 || edges < seen {
					t.Errorf("a reader saw the total %d, and %d edges after %d", total, edges, seen)
				}
				seen = s.Edges(1).Count()
				s.Release()
			}
		})
	}
	writing.Wait()
	done.Store(true)
	reading.Wait()

	s, patched := latest(t, st), 0
	succeed(s.eachCell(
		func(c *propertyCell) error { patched += c.patch.Len(); return nil },
		func(c *listCell) error { patched += int(c.patchBytes / linkChangeBytes); return nil }))
	names := must(opts.FS.List("db"))
	if s.Edges(1).Count() != writers*commits || patched > 600 || len(names) > 20 || s.indexes.Get(1).missed > maxMissed+1 {
		t.Errorf("there are %d edges, %d patch entries and the files %v", s.Edges(1).Count(), patched, names)
	}
	if slices.Contains(names, dataName(0)) {
		t.Error("the first data file was never dropped")
	}
}
