package uniq

import (
	"math"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// runRows is how many rows are copied together, or in a long result as many as take usualRunBytes.
	// A value that is kept also keeps its neighbours, so they are not many, and rows that take more
	// than runBytes between them are copied one by one.
	runRows       = 64
	usualRunBytes = 16 << 10
	runBytes      = 256 << 10
	// teamRows is after how many rows in sequence a reader is expected to want the rest of a batch,
	// and teamBytes how much copying is worth another goroutine's while.
	teamRows  = 512
	teamBytes = 96 << 10
)

// ahead holds copies of a batch's next rows, or of one column of them, for a reader that takes each in turn.
type ahead struct {
	// runs cover the rows from first up to end, size in each. One that could not be copied is nil.
	runs             [][]any
	first, end, size int
	// next is the row after the one last taken. No row is given twice, since it is the taker's to change.
	next int
	// run has the copies of that row from at on, unless it ends there.
	run []any
	at  int
	// streak counts the rows copied since the reader last skipped a run, and rowBytes is what one took lately.
	streak, rowBytes int
}

// rewind prepares for another batch.
func (a *ahead) rewind() {
	clear(a.runs)
	a.runs, a.first, a.end, a.next, a.run, a.at = a.runs[:0], 0, 0, 0, nil, 0
}

// take returns a row's copies if they follow those last taken, and otherwise nil.
func (a *ahead) take(row, width int) []any {
	at, end := a.at, a.at+width
	if row != a.next || end > len(a.run) {
		return nil
	}
	a.next, a.at = row+1, end
	return a.run[at:end:end]
}

// seek is take for any row that has been copied and not passed.
func (a *ahead) seek(row, width int) []any {
	if row < a.next || row >= a.end {
		return nil
	}
	a.next, a.run, a.at = row, a.runs[(row-a.first)/a.size], (row-a.first)%a.size*width
	return a.take(row, width)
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
		}
	}
	if row = a.seek(c.row, len(vectors)); row != nil {
		return row, nil
	}
	if c.row >= a.next {
		a.next, a.run = c.row+1, nil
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
	a.first, a.end, a.next, a.size = c.row, c.n, c.row, runRows
	if a.streak >= teamRows && a.rowBytes > 0 {
		a.size = max(runRows, usualRunBytes/a.rowBytes)
	}
	var made int
	if team := min(c.db.engine.Threads(), (c.n-c.row)*a.rowBytes/teamBytes+1); team > 1 && a.streak >= teamRows {
		made = c.copyTogether(a, vectors, team)
	} else {
		a.end, a.runs = min(c.row+a.size, c.n), append(a.runs, nil)
		made = c.copyInto(a, vectors, 0)
	}
	a.streak, a.rowBytes = a.streak+a.end-a.first, made/(a.end-a.first)
	c.noteGarbage(made)
}

func (c *cursor) copyTogether(a *ahead, vectors []*batch.Vector, team int) int {
	a.runs = batch.Resize(a.runs, (a.end-a.first+a.size-1)/a.size)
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
	from, copier := a.first+run*a.size, c.newCopier(runBytes)
	err := flow.Guard(func() (err error) {
		a.runs[run], err = copier.copyRun(vectors, from, min(from+a.size, a.end))
		return err
	})
	if err != nil {
		return 0
	}
	return copier.made
}
