package durability

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
)

var failures = flag.Int("failures", 10, "the number of workloads that run on a failing disk")

var errInjected = errors.New("injected failure")

// failingRun takes a workload through a disk that misbehaves during some of its steps.
type failingRun struct {
	t    *testing.T
	rng  *rand.Rand
	fsys *vfs.Memory
	db   *uniq.DB
	// failed counts the steps that returned an error, and stopped the times that writing stopped.
	failed, stopped int
}

func (r *failingRun) run(seed uint64, misbehave func(r *failingRun)) {
	t := r.t
	steps := workload(seed, 30)
	want := expected(t, steps)
	r.rng, r.fsys = rand.New(rand.NewPCG(seed, 2)), vfs.NewMemory()
	r.db = mustOpen(t, r.fsys, folder)
	for i, s := range steps {
		misbehave(r)
		err := s.run(t.Context(), r.db)
		r.fsys.SetHook(nil)
		r.fsys.SetCapacity(0)
		if err != nil {
			r.failed++
			err = r.resume(s, err, want[i], want[i+1])
		}
		if err == nil {
			err = r.holds(r.db, want[i+1])
		}
		if err == nil && r.rng.IntN(4) == 0 {
			after := mustOpen(t, r.fsys.Crash(r.rng), folder)
			err = errors.Join(r.holds(after, want[i+1]), after.Close())
		}
		if err != nil {
			t.Fatalf("seed %d, step %d, %s: %v", seed, i, s.name, err)
		}
	}
	must(t, r.db.Check(t.Context()))
	_ = r.db.Close() // It may report a failure of its last checkpoint.
}

func (r *failingRun) holds(db *uniq.DB, want string) error {
	got, err := observe(r.t.Context(), db)
	if err == nil && got.content != want {
		err = errors.New(difference(got.content, want))
	}
	return err
}

func writesStopped(err error) bool {
	e, ok := errors.AsType[*uniq.Error](err)
	return ok && e.Detail == "WritesStopped"
}

// resume finishes a step that failed. Either it changed nothing and can run again, or writing has
// stopped, and reopening shows the state before it or after it.
func (r *failingRun) resume(s step, failure error, before, after string) error {
	ctx := r.t.Context()
	if !writesStopped(failure) {
		if !errors.Is(failure, uniq.ErrIO) {
			return fmt.Errorf("the disk's failure came as another: %w", failure)
		}
		if err := r.holds(r.db, before); err != nil {
			return fmt.Errorf("after %v: %w", failure, err)
		}
		// A checkpoint in the background may have met the failure as well.
		if err := s.run(ctx, r.db); !writesStopped(err) {
			return err
		}
	}
	r.stopped++
	if err := exec(ctx, r.db, "CREATE ({key: -60})"); !writesStopped(err) {
		return fmt.Errorf("after %v, a write gave %v", failure, err)
	}
	_ = r.db.Close() // It repeats the failure.
	if r.rng.IntN(2) == 0 {
		r.fsys = r.fsys.Crash(r.rng)
	}
	r.db = mustOpen(r.t, r.fsys, folder)
	if r.holds(r.db, before) == nil {
		return s.run(ctx, r.db)
	}
	return r.holds(r.db, after)
}

func TestInjectedErrors(t *testing.T) {
	r := &failingRun{t: t}
	for seed := range uint64(*failures) {
		r.run(*firstSeed+seed, func(r *failingRun) {
			// One operation fails, or a run of them, early in the step or deep in a checkpoint.
			from, length := 1+r.rng.Int64N(1<<r.rng.IntN(6)), []int64{1, 1, 2, 1000}[r.rng.IntN(4)]
			var seen atomic.Int64
			r.fsys.SetHook(func(vfs.Op) error {
				if n := seen.Add(1); n >= from && n < from+length {
					return errInjected
				}
				return nil
			})
		})
	}
	if t.Logf("%d steps failed, and writing stopped %d times", r.failed, r.stopped); r.stopped == 0 || r.failed == r.stopped {
		t.Error("one kind of failure never happened")
	}
}

func TestFullDisk(t *testing.T) {
	r := &failingRun{t: t}
	for seed := range uint64(*failures) {
		r.run(*firstSeed+seed, func(r *failingRun) { r.fsys.SetCapacity(r.fsys.Used() + r.rng.Int64N(1<<r.rng.IntN(15))) })
	}
	if t.Logf("%d steps failed", r.failed); r.failed == 0 || r.stopped > 0 {
		t.Errorf("a full disk stopped writing %d times", r.stopped)
	}
}

func TestErrorsWhileOpening(t *testing.T) {
	used, want := usedDatabase(t)
	for name, start := range map[string]struct {
		fsys *vfs.Memory
		want state
	}{"new": {vfs.NewMemory(), mustObserve(t, mustOpen(t, vfs.NewMemory(), folder))}, "used": {used, want}} {
		for failing := int64(1); ; failing++ {
			fsys := start.fsys.Clone()
			var seen atomic.Int64
			fsys.SetHook(func(vfs.Op) error {
				if seen.Add(1) == failing {
					return errInjected
				}
				return nil
			})
			db, err := open(fsys, folder)
			if err == nil {
				_ = db.Close() // The failure may strike here instead.
			} else if !errors.Is(err, errInjected) {
				t.Errorf("%s: a failure of operation %d came as %v", name, failing, err)
			}
			fsys.SetHook(nil)
			if err := reopenTo(t.Context(), fsys, []state{start.want}); err != nil {
				t.Fatalf("%s, after operation %d failed: %v", name, failing, err)
			}
			if seen.Load() < failing {
				break
			}
		}
	}
}

func TestFolderOfOtherFilesIsLeftAlone(t *testing.T) {
	fsys := vfs.NewMemory()
	must(t, errors.Join(vfs.MkdirAll(fsys, folder), vfs.WriteFile(fsys, folder+"/notes.txt", []byte("mine"))))
	if _, err := open(fsys, folder); err == nil || !strings.Contains(err.Error(), "db") {
		t.Errorf("opening gave %v", err)
	}
	if names, _ := fsys.List(folder); !slices.Equal(names, []string{"notes.txt"}) {
		t.Errorf("the folder now holds %q", names)
	}
}
