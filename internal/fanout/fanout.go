// Package fanout spreads the pieces of an index build over several goroutines.
//
// It is part of the engine and not offered as API.
package fanout

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
)

// Each calls do for every i below n, on at most workers goroutines, and waits for them. Calls that
// run at the same time get different worker numbers. It stops at the first error or panic, and
// when ctx ends.
func Each(ctx context.Context, workers, n int, do func(worker, i int) error) error {
	var next atomic.Int64
	var first atomic.Pointer[error]
	fail := func(err error) { first.CompareAndSwap(nil, &err) }
	run := func(worker int) {
		defer func() {
			if p := recover(); p != nil {
				fail(fault.New(fault.Internal, "", "building an index: %v", p))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n && first.Load() == nil; i = int(next.Add(1)) - 1 {
			if ctx.Err() != nil {
				fail(fault.New(fault.Canceled, "", "the index build was stopped: %w", context.Cause(ctx)))
			} else if err := do(worker, i); err != nil {
				fail(err)
			}
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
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
func Ranges(ctx context.Context, workers, n, size int, do func(worker, from, to int)) error {
	return Each(ctx, workers, (n+size-1)/size, func(worker, i int) error {
		do(worker, i*size, min(n, (i+1)*size))
		return nil
	})
}
