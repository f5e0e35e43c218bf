package durability

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
)

var crashes = flag.Int("crashes", 300, "the fewest simulated crashes")

// wreck is what a crash just before an operation left.
type wreck struct {
	fsys *vfs.Memory
	op   vfs.Op
	// The steps that had returned, and those that had begun.
	acknowledged, begun int
}

// wrecker keeps a wreck for each operation that changes a file system.
type wrecker struct {
	mu                  sync.Mutex
	rng                 *rand.Rand
	acknowledged, begun int
	wrecks              []wreck
}

func (w *wrecker) watch(fsys *vfs.Memory) {
	fsys.SetHook(func(op vfs.Op) error {
		if op.Changes() {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.wrecks = append(w.wrecks, wreck{crash(fsys, w.rng), op, w.acknowledged, w.begun})
		}
		return nil
	})
}

func (w *wrecker) count(n *int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	*n++
}

// crash kills the process, or cuts the power so that all or some of what was not synced is lost.
func crash(fsys *vfs.Memory, rng *rand.Rand) *vfs.Memory {
	switch rng.IntN(5) {
	case 0:
		return fsys.Clone()
	case 1:
		return fsys.Crash(nil)
	}
	return fsys.Crash(rng)
}

func TestCrashAtEveryOperation(t *testing.T) {
	total := 0
	for seed := *firstSeed; total < *crashes; seed++ {
		steps := workload(seed, 45)
		want := expected(t, steps)
		fsys := vfs.NewMemory()
		w := &wrecker{rng: rand.New(rand.NewPCG(seed, 1))}
		w.watch(fsys)
		db := mustOpen(t, fsys, folder)
		states := []state{mustObserve(t, db)}
		for i, s := range steps {
			w.count(&w.begun)
			must(t, s.run(t.Context(), db))
			w.count(&w.acknowledged)
			if i%15 == 14 {
				must(t, db.Close())
				db = mustOpen(t, fsys, folder)
			}
			if states = append(states, mustObserve(t, db)); states[i+1].content != want[i+1] {
				t.Fatalf("seed %d, after %s: %s", seed, s.name, difference(states[i+1].content, want[i+1]))
			}
		}
		must(t, db.Close())
		for _, left := range w.wrecks {
			if err := recoverFrom(t.Context(), left.fsys, states[left.acknowledged:left.begun+1], w.rng); err != nil {
				t.Fatalf("seed %d, crash before %v with %d steps acknowledged and %d begun: %v", seed, left.op, left.acknowledged, left.begun, err)
			}
		}
		total += len(w.wrecks)
	}
	t.Logf("%d crashes, each followed by one during recovery and one after it", total)
}

// recoverFrom wants a wreck to open to one of the allowed states, for a reader and a writer, also
// after another crash while it recovers; and then to keep that state and a new commit through a third.
func recoverFrom(ctx context.Context, fsys *vfs.Memory, allowed []state, rng *rand.Rand) error {
	created := allowed[0].ids != emptyIDs
	if err := reopenTo(ctx, fsys, allowed, uniq.ReadOnly()); err != nil && created {
		return fmt.Errorf("read-only: %w", err)
	}
	w := &wrecker{rng: rand.New(rand.NewPCG(rng.Uint64(), 0))}
	w.watch(fsys)
	db, err := open(fsys, folder)
	if err != nil {
		return err
	}
	defer db.Close()
	fsys.SetHook(nil)
	if err := oneOf(ctx, db, allowed); err != nil {
		return err
	}
	if err := errors.Join(db.Check(ctx), exec(ctx, db, "CREATE (n:Item {key: -50})-[:T0]->(n)")); err != nil {
		return err
	}
	after, err := observe(ctx, db)
	if err != nil {
		return err
	}
	if err := reopenTo(ctx, fsys.Crash(rng), []state{after}); err != nil {
		return fmt.Errorf("after another commit and crash: %w", err)
	}
	if err := db.Close(); err != nil || len(w.wrecks) == 0 {
		return err
	}
	again := w.wrecks[rng.IntN(len(w.wrecks))]
	if err := reopenTo(ctx, again.fsys, allowed); err != nil {
		return fmt.Errorf("after a crash in recovery, before %v: %w", again.op, err)
	}
	return nil
}

// emptyIDs is what a database without nodes shows, which a crash may leave not yet created.
var emptyIDs = idQueries[0] + "\n" + idQueries[1] + "\n"

func reopenTo(ctx context.Context, fsys vfs.FS, allowed []state, opts ...uniq.Option) error {
	db, err := open(fsys, folder, opts...)
	if err != nil {
		return err
	}
	return errors.Join(oneOf(ctx, db, allowed), db.Close())
}

func oneOf(ctx context.Context, db *uniq.DB, allowed []state) error {
	got, err := observe(ctx, db)
	if want := allowed[0]; err == nil && !slices.Contains(allowed, got) {
		err = fmt.Errorf("not a whole number of transactions: %s", difference(got.content+got.ids, want.content+want.ids))
	}
	return err
}
