package uniq

import (
	"math"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// runRows is how many rows are copied together. A value that is kept also keeps its neighbours,
	// so they are not many, and rows that take more than runBytes between them are copied one by one.
	runRows  = 64
	runBytes = 256 << 10
	// teamRows is after how many rows in sequence a reader is expected to want the rest of a batch,
	// and teamBytes how much copying is worth another goroutine's while.
	teamRows  = 512
	teamBytes = 512 << 10
)

// ahead holds copies of a batch's next rows, or of one column of them, for a reader that takes each in turn.
type ahead struct {
	// runs cover the rows from first up to end. One that could not be copied is nil.
	runs       [][]any
	first, end int
	// next is the row after the one last taken. No row is given twice, since it is the taker's to change.
	next int
	// streak counts the rows copied since the reader last skipped a run, and rowBytes is what one took lately.
	streak, rowBytes int
}

// rewind prepares for another batch.
func (a *ahead) rewind() {
	clear(a.runs)
	a.runs, a.first, a.end, a.next = a.runs[:0], 0, 0, 0
}

// take returns a row's copies, or nil if they are not there.
func (a *ahead) take(row, width int) []any {
	if row < a.next || row >= a.end {
		return nil
	}
	at := uint(row - a.first)
	run := a.runs[at/runRows]
	if a.next = row + 1; run == nil {
		return nil
	}
	return run[int(at%runRows)*width:][:width:width]
}

// copyRow returns copies of the current row of vectors, for which take has failed.
func (c *cursor) copyRow(a *ahead, vectors []*batch.Vector) (row []any, err error) {
	defer recoverInto(&err)
	if c.row >= a.end {
		// A reader that asks for only some rows gets them one by one.
		if c.row != a.next {
			a.streak = 0
		} else if c.n-c.row >= fewestTogether {
			c.copyAhead(a, vectors)
			if row = a.take(c.row, len(vectors)); row != nil {
				return row, nil
			}
		}
		a.next = c.row + 1
	}
	return c.newCopier(math.MaxInt).copyRun(vectors, c.row, c.row+1)
}

func (c *cursor) newCopier(limit int) *copier {
	return &copier{graph: snapshotGraph{c.lease.Snapshot()}, limit: limit}
}

func (c *copier) copyRun(vectors []*batch.Vector, from, to int) ([]any, error) {
	table := make([]any, (to-from)*len(vectors))
	for i, v := range vectors {
		if err := c.copy(cells{table[i:], len(vectors)}, v, from, to); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// copyAhead fills a with one run, or with the rest of the batch if several goroutines can share that.
func (c *cursor) copyAhead(a *ahead, vectors []*batch.Vector) {
	a.rewind()
	a.first, a.end, a.next = c.row, c.n, c.row
	var made int
	if team := min(c.db.engine.Threads(), (c.n-c.row)*a.rowBytes/teamBytes+1); team > 1 && a.streak >= teamRows {
		made = c.copyTogether(a, vectors, team)
	} else {
		a.end, a.runs = min(c.row+runRows, c.n), append(a.runs, nil)
		made = c.copyInto(a, vectors, 0)
	}
	a.streak, a.rowBytes = a.streak+a.end-a.first, made/(a.end-a.first)
	c.noteGarbage(made)
}

func (c *cursor) copyTogether(a *ahead, vectors []*batch.Vector, team int) int {
	a.runs = batch.Resize(a.runs, (a.end-a.first+runRows-1)/runRows)
	var next, made atomic.Int64
	// No call fails: a run's trouble is left for the reader to meet at its row.
	_ = flow.Together(team, new(atomic.Bool), func(int) error {
		for run := int(next.Add(1) - 1); run < len(a.runs); run = int(next.Add(1) - 1) {
			made.Add(int64(c.copyInto(a, vectors, run)))
		}
		return nil
	})
	return int(made.Load())
}

// copyInto fills one of the runs, and returns about how many bytes that took.
func (c *cursor) copyInto(a *ahead, vectors []*batch.Vector, run int) int {
	from, copier := a.first+run*runRows, c.newCopier(runBytes)
	err := flow.Guard(func() (err error) {
		a.runs[run], err = copier.copyRun(vectors, from, min(from+runRows, a.end))
		return err
	})
	if err != nil {
		return 0
	}
	return copier.made
}
