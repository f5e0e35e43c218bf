package flow

import (
	"fmt"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
)

// Pool is what all running statements of a database share: its memory, and its end.
type Pool struct {
	Limit    int64
	closed   atomic.Bool
	used     atomic.Int64
	headroom atomic.Pointer[headroom]
}

// Stop ends every statement, now and later.
func (p *Pool) Stop() {
	p.closed.Store(true)
	p.headroom.Store(nil)
}

// slack is how far an account may run ahead of the pool, so that small statements never touch
// the shared counter.
const slack = 16 << 10

// Account is the memory that one operator or expression holds, on one worker. It starts each
// run empty; whatever is left in it when the run ends returns to the pool.
type Account struct {
	run     *Run
	profile *Profile
	runID   uint64
	held    int64
	charged int64
	// expected is in rows, and lasts from run to run.
	expected float64
}

// NewAccount returns an empty account. profile, which may be nil, is told its size.
func (r *Run) NewAccount(profile *Profile) *Account { return &Account{run: r, profile: profile} }

// Sibling returns an empty account of the same operator, for another worker.
func (a *Account) Sibling() *Account { return a.run.NewAccount(a.profile) }

// Run returns the run that the account belongs to.
func (a *Account) Run() *Run { return a.run }

// Held returns the bytes in the account.
func (a *Account) Held() int64 {
	if a.runID != a.run.ID {
		a.runID, a.held, a.charged = a.run.ID, 0, 0
	}
	return a.held
}

// Reserve adds bytes to the account, or fails if the pool lacks them.
func (a *Account) Reserve(bytes int64) error {
	if bytes > a.run.Pool.Limit {
		return a.run.Pool.exceeded()
	}
	return a.Set(a.Held() + bytes)
}

// Set is Reserve for an owner that knows its total.
func (a *Account) Set(bytes int64) error {
	a.profile.grow(bytes - a.Held())
	a.held = bytes
	change := bytes - a.charged
	if change < slack && change > -slack {
		return nil
	}
	pool := a.run.Pool
	if used := pool.used.Add(change); used > pool.Limit && change > 0 {
		pool.used.Add(-change)
		return pool.exceeded()
	}
	a.charged = bytes
	raise(&a.run.peak, a.run.charged.Add(change))
	return nil
}

// Release empties the account.
func (a *Account) Release() {
	if a.Held() != 0 {
		_ = a.Set(0) // giving memory back cannot fail
	}
}

// IsHalfFull reports whether it is time to prefer less memory to more speed.
func (p *Pool) IsHalfFull() bool { return p.used.Load() > p.Limit/2 }

func (p *Pool) exceeded() error {
	return fault.New(fault.Limit, "MemoryLimit", "the query needs more than the memory limit of %s", formatBytes(p.Limit)).
		WithHint("narrow it, or raise the limit")
}

func formatBytes(n int64) string {
	switch {
	case n%(1<<30) == 0:
		return fmt.Sprintf("%d GiB", n>>30)
	case n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	case n >= 1e6:
		return fmt.Sprintf("%d MB", n/1e6)
	}
	return fmt.Sprintf("%d bytes", n)
}

// CheckValueSize refuses a value that is over the limit for one.
func (r *Run) CheckValueSize(bytes int) error {
	if bytes <= r.Options.MaxValueBytes {
		return nil
	}
	return fault.New(fault.Limit, "ValueSize", "a value is larger than the limit of %s for one value", formatBytes(int64(r.Options.MaxValueBytes)))
}
