package durability

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	osexec "os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
)

var kills = flag.Int("kills", 25, "the number of processes to kill")

// writerVariable makes the test binary a writing process. It holds a seed, the first step, and a path.
const writerVariable = "UNIQ_TEST_WRITER"

const writerSteps = 120

func TestMain(m *testing.M) {
	order := os.Getenv(writerVariable)
	if order == "" {
		m.Run()
		return
	}
	if err := runWriter(order); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// runWriter prints a line as it starts and one for each step that returned. It keeps the database
// open until its input ends.
func runWriter(order string) error {
	var seed uint64
	var from int
	var path string
	if _, err := fmt.Sscanf(order, "%d %d %q", &seed, &from, &path); err != nil {
		return err
	}
	steps := workload(seed, writerSteps)
	fmt.Println("starting")
	db, err := open(vfs.OS, path)
	if err != nil {
		return err
	}
	for _, s := range steps[from:] {
		if err := s.run(context.Background(), db); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Println("done")
	}
	_, err = io.Copy(io.Discard, os.Stdin)
	return errors.Join(err, db.Close())
}

// writer is a process that runs a workload.
type writer struct {
	process *osexec.Cmd
	input   io.Closer
	stderr  strings.Builder
	// acknowledged counts the workload's steps that have returned; ended closes with the output.
	acknowledged atomic.Int64
	ended        chan struct{}
}

func startWriter(t *testing.T, path string, seed uint64, from int) *writer {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	w := &writer{process: osexec.CommandContext(t.Context(), self), ended: make(chan struct{})}
	w.process.Env = append(os.Environ(), fmt.Sprintf("%s=%d %d %q", writerVariable, seed, from, path))
	w.process.Stderr = &w.stderr
	w.acknowledged.Store(int64(from))
	w.input, err = w.process.StdinPipe()
	must(t, err)
	output, err := w.process.StdoutPipe()
	must(t, errors.Join(err, w.process.Start()))
	lines := bufio.NewScanner(output)
	lines.Scan()
	go func() {
		defer close(w.ended)
		for lines.Scan() {
			w.acknowledged.Add(1)
		}
	}()
	return w
}

// wait returns the number of steps acknowledged before the process ended.
func (w *writer) wait(t *testing.T) int {
	t.Helper()
	<-w.ended
	_ = w.process.Wait() // Being killed is an error, and any other is printed.
	if w.stderr.Len() > 0 {
		t.Fatalf("the writer failed: %s", &w.stderr)
	}
	return int(w.acknowledged.Load())
}

// reached returns how many steps a database shows, which must be at least those acknowledged.
// Of steps that leave the same content it takes the first, since repeating one is harmless.
func reached(t *testing.T, db *uniq.DB, want []string, acknowledged int) int {
	t.Helper()
	got := mustObserve(t, db).content
	further := slices.Index(want[acknowledged:], got)
	if further < 0 {
		t.Fatalf("after %d acknowledged steps: %s", acknowledged, difference(got, want[acknowledged]))
	}
	return acknowledged + further
}

// A database is killed again and again until its workload is done, while a reader in this process
// stays open throughout.
func TestKillAtRandomMoments(t *testing.T) {
	rng := rand.New(rand.NewPCG(*firstSeed, 4))
	interrupted := map[string]int{}
	for seed, killed := *firstSeed, 0; killed < *kills; seed++ {
		steps := workload(seed, writerSteps)
		want := expected(t, steps)
		path := filepath.Join(t.TempDir(), "db")
		var reader *uniq.DB
		for done := 0; done < len(steps) && killed < *kills; killed++ {
			w := startWriter(t, path, seed, done)
			// Most kills wait for some steps, so that they strike at work and not only at start-up.
			for target := min(done+rng.IntN(8), len(steps)); int(w.acknowledged.Load()) < target && !w.hasEnded(); {
				time.Sleep(100 * time.Microsecond)
			}
			time.Sleep(time.Duration(rng.Int64N(int64(time.Millisecond) << rng.IntN(5))))
			must(t, w.process.Process.Kill())
			acknowledged := w.wait(t)
			if acknowledged < len(steps) {
				interrupted[strings.Fields(steps[acknowledged].name)[0]]++
			}
			if reader != nil {
				reached(t, reader, want, acknowledged)
			}
			// Half the time the next writer is the first to meet what the kill left.
			checker := reader
			if reader == nil || rng.IntN(2) == 0 {
				checker = mustOpen(t, vfs.OS, path)
			}
			if done = reached(t, checker, want, acknowledged); done > acknowledged+1 {
				t.Fatalf("seed %d: %d steps show, but only %d began", seed, done, acknowledged+1)
			}
			must(t, checker.Check(t.Context()))
			if checker != reader {
				must(t, checker.Close())
			}
			if reader == nil {
				reader = mustOpen(t, vfs.OS, path, uniq.ReadOnly())
			}
		}
		must(t, reader.Close())
	}
	t.Logf("%d kills; the steps under way began with %v", *kills, interrupted)
}

func (w *writer) hasEnded() bool {
	select {
	case <-w.ended:
		return true
	default:
		return false
	}
}

func TestReadersBesideAWritingProcess(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	want := expected(t, workload(*firstSeed, writerSteps))
	must(t, mustOpen(t, vfs.OS, path).Close())
	steady := mustOpen(t, vfs.OS, path, uniq.ReadOnly())
	old, err := steady.BeginRead(t.Context())
	must(t, err)

	w := startWriter(t, path, *firstSeed, 0)
	for seen := 0; seen < writerSteps && !w.hasEnded(); {
		seen = reached(t, steady, want, max(seen, int(w.acknowledged.Load())))
		fresh := mustOpen(t, vfs.OS, path, uniq.ReadOnly())
		reached(t, fresh, want, seen)
		must(t, errors.Join(fresh.Check(t.Context()), fresh.Close()))
	}
	if _, err := open(vfs.OS, path); !errors.Is(err, uniq.ErrLocked) {
		t.Errorf("a second writer got %v", err)
	}
	if err := exec(t.Context(), steady, "CREATE ()"); !errors.Is(err, uniq.ErrReadOnly) {
		t.Errorf("a write through the reader gave %v", err)
	}
	if got, err := answers(t.Context(), old, contentQueries); err != nil || got != want[0] {
		t.Errorf("an old snapshot moved: %s: %v", difference(got, want[0]), err)
	}
	must(t, w.input.Close())
	if steps := w.wait(t); steps != writerSteps {
		t.Errorf("the writer ended after %d steps", steps)
	}
	reached(t, mustOpen(t, vfs.OS, path), want, writerSteps)
}

// A declaration cannot be repeated, so reached must be able to tell that it has been made.
func TestEachDeclarationShowsInTheContent(t *testing.T) {
	var steps []step
	for _, text := range declarations {
		steps = append(steps, statement(text))
	}
	contents := expected(t, steps)
	for i, s := range steps {
		if contents[i] == contents[i+1] {
			t.Errorf("%s leaves no trace", s.name)
		}
	}
}
