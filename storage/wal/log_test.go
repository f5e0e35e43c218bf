package wal

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
)

var errInjected = errors.New("injected")

func at(fsys vfs.FS) Location { return Location{FS: fsys, Dir: ".", ID: ID{1, 2, 3}} }

// payload is what the tests log as record seq: mostly short, sometimes empty or longer than a write.
func payload(seq uint64) []byte {
	if seq%29 == 0 {
		return bytes.Repeat([]byte{byte(seq)}, maxJoined+100)
	}
	return bytes.Repeat([]byte{byte(seq), 0, kindRecord}, int(seq*7%40))
}

// expect returns an Apply that wants the records after *last, in order.
func expect(last *uint64) Apply {
	return func(seq uint64, got []byte) error {
		if seq != *last+1 || !bytes.Equal(got, payload(seq)) {
			return fmt.Errorf("after record %d came record %d with %d bytes", *last, seq, len(got))
		}
		*last = seq
		return nil
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func reopen(t testing.TB, loc Location, after uint64) *Log {
	t.Helper()
	l, err := Open(loc, after, expect(&after))
	must(t, err)
	return l
}

func start(t testing.TB, loc Location) *Log {
	t.Helper()
	must(t, Create(loc, 0))
	return reopen(t, loc, 0)
}

func commit(l *Log) error {
	seq, err := l.Append(payload(l.Last() + 1))
	if err != nil {
		return err
	}
	return l.Sync(seq)
}

func commitMany(t testing.TB, l *Log, n int) {
	t.Helper()
	for range n {
		must(t, commit(l))
	}
}

func wantCorrupt(t *testing.T, err error, file string) {
	t.Helper()
	if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind != fault.Corrupt || !strings.Contains(e.Message, file) {
		t.Fatalf("got %v, want corruption in %s", err, file)
	}
}

func TestRecordsSurviveRotationAndReopening(t *testing.T) {
	loc := Location{FS: vfs.OS, Dir: t.TempDir()}
	l := start(t, loc)
	commitMany(t, l, 40)
	after, err := l.Rotate()
	must(t, err)
	if again, _ := l.Rotate(); after != 40 || again != 40 || l.Size() != 0 {
		t.Fatalf("rotated after %d and %d, to %d bytes", after, again, l.Size())
	}
	commitMany(t, l, 5)
	must(t, l.Close())
	for _, from := range []uint64{0, after} {
		l = reopen(t, loc, from)
		if l.Last() != 45 {
			t.Fatalf("reopened from %d at record %d", from, l.Last())
		}
		must(t, l.Trim(from))
		must(t, l.Close())
	}
	_, err = Open(loc, 0, nil)
	wantCorrupt(t, err, loc.path(1))
}

// Each crash is followed by more commits and a second crash, where a stale tail would show.
func TestCrashAtEveryStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	fsys := vfs.NewMemory()
	l := start(t, at(fsys))
	var acknowledged uint64
	fsys.SetHook(func(op vfs.Op) error {
		if !op.Changes() {
			return nil
		}
		for _, left := range []*vfs.Memory{fsys.Crash(nil), fsys.Crash(rng), fsys.Crash(rng), fsys.Clone()} {
			again := reopen(t, at(left), 0)
			if again.Last() < acknowledged {
				t.Fatalf("before %v: recovered %d of %d records", op, again.Last(), acknowledged)
			}
			commitMany(t, again, 1)
			if last := reopen(t, at(left.Crash(rng)), 0).Last(); last != again.Last() {
				t.Fatalf("before %v: the second recovery has %d of %d records", op, last, again.Last())
			}
		}
		return nil
	})
	for step := range 30 {
		for range rng.IntN(3) {
			_, err := l.Append(payload(l.Last() + 1))
			must(t, err)
		}
		commitMany(t, l, 1)
		acknowledged = l.Last()
		if step%7 == 3 {
			_, err := l.Rotate()
			must(t, err)
		}
	}
	must(t, l.Close())
}

func TestDamageIsNeverTakenForATornTail(t *testing.T) {
	fsys := vfs.NewMemory()
	l := start(t, at(fsys))
	commitMany(t, l, 3)
	_, err := l.Rotate()
	must(t, err)
	commitMany(t, l, 3)
	must(t, l.Close())
	for _, first := range []uint64{1, 4} {
		path := at(fsys).path(first)
		data, err := vfs.ReadFile(fsys, path)
		must(t, err)
		recordsEnd := headerSize
		for seq := first; seq < first+3; seq++ {
			recordsEnd += frameSize + len(payload(seq))
		}
		for i := range recordsEnd + frameSize {
			flipped, altered := fsys.Clone(), bytes.Clone(data)
			altered[i] ^= 1 << (i % 8)
			must(t, vfs.WriteFile(flipped, path, altered))
			var last uint64
			if _, err := Open(at(flipped), 0, expect(&last)); i < recordsEnd {
				wantCorrupt(t, err, path)
			} else if err != nil || last != 6 {
				t.Fatalf("a flip after the records of %s left %d of them: %v", path, last, err)
			}
		}
		clear(data[headerSize : headerSize+2*frameSize])
		zeroed := fsys.Clone()
		must(t, vfs.WriteFile(zeroed, path, data))
		_, err = Open(at(zeroed), 0, expect(new(uint64)))
		wantCorrupt(t, err, path)
	}
}

func TestLogOfAnotherDatabaseIsRefused(t *testing.T) {
	loc := at(vfs.NewMemory())
	commitMany(t, start(t, loc), 1)
	loc.ID[0]++
	_, err := Open(loc, 0, nil)
	wantCorrupt(t, err, loc.path(1))
}

func TestFailedSyncStopsWriting(t *testing.T) {
	fsys := vfs.NewMemory()
	l := start(t, at(fsys))
	commitMany(t, l, 2)
	fsys.SetHook(func(op vfs.Op) error {
		if op.Kind == vfs.OpSync {
			return errInjected
		}
		return nil
	})
	first := commit(l)
	fsys.SetHook(nil)
	_, rotated := l.Rotate()
	for _, err := range []error{first, commit(l), rotated, l.Err(), l.Close()} {
		if !errors.Is(err, errInjected) {
			t.Fatalf("got %v, want the failed sync", err)
		}
	}
	l = reopen(t, at(fsys), 0)
	if last := reopen(t, at(fsys.Crash(nil)), 0).Last(); last != l.Last() {
		t.Fatalf("reopening showed %d records but made %d durable", l.Last(), last)
	}
}

func TestFullDiskFailsOneAppend(t *testing.T) {
	for room := int64(1); room < 90_000; room += room/3 + 1 {
		fsys := vfs.NewMemory()
		l := start(t, at(fsys))
		fsys.SetCapacity(fsys.Used() + room)
		var err error
		for err == nil {
			err = commit(l)
		}
		if last := reopen(t, at(fsys.Clone()), 0).Last(); !vfs.IsFull(err) || last != l.Last() {
			t.Fatalf("with %d bytes: %d of %d records after %v", room, last, l.Last(), err)
		}
		fsys.SetCapacity(0)
		commitMany(t, l, 2)
		if last := reopen(t, at(fsys.Crash(nil)), 0).Last(); last != l.Last() {
			t.Fatalf("with %d bytes and then more: %d of %d records", room, last, l.Last())
		}
	}
}

func TestWaitingCommitsShareASync(t *testing.T) {
	fsys := vfs.NewMemory()
	l := start(t, at(fsys))
	const writers = 8
	var syncs atomic.Int32
	fsys.SetHook(func(op vfs.Op) error {
		if op.Kind == vfs.OpSync {
			for syncs.Add(1); l.Last() < writers; {
				runtime.Gosched()
			}
		}
		return nil
	})
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			seq, err := l.Append(nil)
			if err = errors.Join(err, l.Sync(seq)); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if n := syncs.Load(); n < 1 || n > 2 {
		t.Fatalf("%d writers took %d syncs", writers, n)
	}
}

func TestReaderFollowsALiveWriter(t *testing.T) {
	loc := Location{FS: vfs.OS, Dir: t.TempDir()}
	l := start(t, loc)
	r, err := NewReader(loc, 0)
	must(t, err)
	var acknowledged atomic.Uint64
	done := make(chan error, 1)
	go func() {
		var err error
		for seq := uint64(1); seq <= 300 && err == nil; seq++ {
			if err = commit(l); err == nil && seq%50 == 0 {
				_, err = l.Rotate()
			}
			acknowledged.Store(seq)
		}
		done <- errors.Join(err, l.Close())
	}()
	var last uint64
	for last < 300 && len(done) == 0 {
		want := acknowledged.Load()
		must(t, r.Poll(expect(&last)))
		if last < want {
			t.Fatalf("the reader is at record %d after %d was acknowledged", last, want)
		}
	}
	must(t, errors.Join(<-done, r.Poll(expect(&last)), r.Close()))
	if r.Last() != 300 || r.Segment() != 300 {
		t.Fatalf("the reader ended at record %d, in the segment after %d", r.Last(), r.Segment())
	}
}

func FuzzSegment(f *testing.F) {
	fsys := vfs.NewMemory()
	l := start(f, at(fsys))
	commitMany(f, l, 4)
	must(f, l.Close())
	path := at(fsys).path(1)
	sound, err := vfs.ReadFile(fsys, path)
	must(f, err)
	f.Add(sound[headerSize:], false)
	f.Add(sound[headerSize:len(sound)-40], true)
	f.Fuzz(func(t *testing.T, frames []byte, repair bool) {
		loc := at(vfs.NewMemory())
		header, seed := loc.header(1)
		data := append(header, frames...)
		// A right checksum takes the fuzzer past it, to the lengths and numbers of the first frame.
		if repair && len(frames) >= frameSize {
			crc := frameCRC(data[headerSize:], seed, headerSize)
			copy(data[headerSize+28:], []byte{byte(crc), byte(crc >> 8), byte(crc >> 16), byte(crc >> 24)})
		}
		must(t, vfs.WriteFile(loc.FS, path, data))
		ignore := func(uint64, []byte) error { return nil }
		l, err := Open(loc, 0, ignore)
		if err != nil {
			wantCorrupt(t, err, extension)
			return
		}
		commitMany(t, l, 1)
		again, err := Open(loc, 0, ignore)
		if err != nil || again.Last() != l.Last() {
			t.Fatalf("a log that opened does not keep its next commit: %v", err)
		}
	})
}

func BenchmarkCommit(b *testing.B) {
	l := start(b, Location{FS: vfs.OS, Dir: b.TempDir()})
	record := make([]byte, 60)
	for b.Loop() {
		seq, err := l.Append(record)
		must(b, errors.Join(err, l.Sync(seq)))
	}
	must(b, l.Close())
}
