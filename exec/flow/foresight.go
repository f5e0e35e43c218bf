package flow

import "math"

// Fresh memory can cost more to touch than the work that fills it, and a slice that doubles touches
// four times what it ends with. So a long one goes at once to the length that it is expected to reach.

const (
	// foreseenRows is from what length on that is tried, and longestLeap bounds the factor.
	foreseenRows = 1 << 15
	longestLeap  = 32
	// unevenShare allows for a worker that takes more of the rows from now on, or in a later run.
	unevenShare = 1.5
	// unknownProgress is assumed where no tasks are being counted.
	unknownProgress = 1.0 / 6
	// leastRowBytes is what a row is taken to need before it has been charged in full.
	leastRowBytes = 64
)

// SetProgress says what share of the tasks at hand has been begun, or with 0 that there are none.
// It returns what was said before.
func (r *Run) SetProgress(share float32) float32 {
	return math.Float32frombits(r.progress.Swap(math.Float32bits(share)))
}

// Progress returns what SetProgress was last told.
func (r *Run) Progress() float32 { return math.Float32frombits(r.progress.Load()) }

// Expect tells the most rows that the account's owner is likely to hold.
func (a *Account) Expect(rows float64) { a.expected = rows }

// Foresee returns for how many rows to make room, now that there are n. It returns 0 if it cannot tell.
func (a *Account) Foresee(n int) int {
	if n < foreseenRows {
		return 0
	}
	progress := float64(a.run.Progress())
	if progress == 0 {
		progress = unknownProgress
	}
	rows := int(min(unevenShare*float64(n)/progress, 1.1*a.expected, longestLeap*float64(n)))
	// The room is charged only as it fills, so it must be a small part of the limit.
	bytes := int64(rows) * max(leastRowBytes, a.Held()/int64(GrowthFactor*n))
	if pool := a.run.Pool; rows < 2*n || bytes > pool.Limit/int64(4*a.run.Options.Threads) || pool.IsHalfFull() {
		return 0
	}
	return rows
}
