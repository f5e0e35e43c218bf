package flow

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A core that has just gone to sleep takes some 50 µs to wake, and a query's phases follow each other
// more closely than that. So a goroutine that has done its part stays awake a little for the next.
const (
	linger = 100 * time.Microsecond
	// yieldEvery is how often it lets other goroutines run meanwhile.
	yieldEvery = 5 * time.Microsecond
)

// lingering is the helpers that are awake. Whoever takes one off the count owes them a job.
var lingering = struct {
	count atomic.Int32
	jobs  chan func()
}{jobs: make(chan func(), 64)}

// Together calls work with each number below n, the first on this goroutine, and waits for them
// all. A call that fails raises halt.
func Together(n int, halt *atomic.Bool, work func(i int) error) error {
	errs := make([]error, n)
	attempt := func(i int) {
		if errs[i] = Guard(func() error { return work(i) }); errs[i] != nil {
			halt.Store(true)
		}
	}
	var running sync.WaitGroup
	var ended atomic.Int32
	running.Add(n - 1)
	started := false
	for i := 1; i < n; i++ {
		job := func() {
			defer running.Done()
			attempt(i)
			// It is counted before the caller can go on and look for it.
			lingering.count.Add(1)
			ended.Add(1)
		}
		if claimHelper() {
			lingering.jobs <- job
		} else {
			started = true
			go help(job)
		}
	}
	if started {
		// Go holds the newest goroutine back for this core, for some 60 µs. This one takes that place.
		go func() {}()
	}
	attempt(0)
	if allEnded := func() bool { return int(ended.Load()) == n-1 }; !allEnded() && !watch(allEnded) {
		running.Wait()
	}
	var first error
	for _, err := range errs {
		if first == nil || err != nil && errors.Is(first, ErrStopped) {
			first = err
		}
	}
	return first
}

func claimHelper() bool {
	for n := lingering.count.Load(); n > 0; n = lingering.count.Load() {
		if lingering.count.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// help runs a job, and then others for as long as they come soon.
func help(job func()) {
	arrived := func() bool {
		select {
		case job = <-lingering.jobs:
			return true
		default:
			return false
		}
	}
	for {
		job()
		if job = nil; watch(arrived) {
			continue
		}
		if claimHelper() {
			return
		}
		job = <-lingering.jobs
	}
}

// watch reports whether something happens within linger.
func watch(happened func() bool) bool {
	start, yieldAt := time.Now(), time.Duration(0)
	for !happened() {
		switch waited := time.Since(start); {
		case waited > linger:
			return false
		case waited > yieldAt:
			runtime.Gosched()
			yieldAt = waited + yieldEvery
		}
	}
	return true
}
