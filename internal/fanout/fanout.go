// Package fanout spreads the pieces of an index build or a load over several goroutines.
//
// It is part of the engine and not offered as API.
package fanout

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
)

// Job is what a long piece of work may use.
type Job struct {
	Context context.Context
	// Workers is at least one.
	Workers int
}

// On returns a job that may use every core.
func On(ctx context.Context) Job { return Job{ctx, runtime.GOMAXPROCS(0)} }

// Err returns an error once the job's context has ended.
func (j Job) Err() error {
	if j.Context.Err() == nil {
		return nil
	}
	return fault.New(fault.Canceled, "", "the statement was stopped: %w", context.Cause(j.Context))
}

// Each calls do for every i below n, on at most Workers goroutines, and waits for them. Calls that
// run at the same time get different worker numbers. It stops at the first error or panic, and
// when the context ends.
func (j Job) Each(n int, do func(worker, i int) error) error {
	var next atomic.Int64
	var first atomic.Pointer[error]
	fail := func(err error) { first.CompareAndSwap(nil, &err) }
	run := func(worker int) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // for a mapped file that has shrunk
		defer func() {
			if p := recover(); p != nil {
				fail(fault.New(fault.Internal, "", "a worker failed: %v", p))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n && first.Load() == nil; i = int(next.Add(1)) - 1 {
			if err := j.Err(); err != nil {
				fail(err)
			} else if err := do(worker, i); err != nil {
				fail(err)
			}
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(j.Workers, n); worker++ {
		group.Go(func() { run(worker) })
	}
	run(0)
	group.Wait()
	if err := first.Load(); err != nil {
		return *err
	}
	return nil
}

// Ranges is Each over pieces of [0, n) that are at most size long.
func (j Job) Ranges(n, size int, do func(worker, from, to int)) error {
	return j.Each((n+size-1)/size, func(worker, i int) error {
		do(worker, i*size, min(n, (i+1)*size))
		return nil
	})
}
