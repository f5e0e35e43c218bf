package flow

import "sync/atomic"

// StretchRows is how many rows of light work are worth another goroutine's while.
func (r *Run) StretchRows() int { return 8 * r.BatchRows }

// LookupWeight is for how many rows of light work one counts that goes to a random place in memory.
const LookupWeight = 4

// Share runs tasks, which cover so many rows between them, on as many goroutines as that is worth.
// Each goroutine has a Worker and an S of its own.
func Share[S any](w *Worker, tasks, rows int, do func(w *Worker, scratch *S, task int) error) error {
	return w.share(tasks, rows, func(w *Worker) func(int) error {
		scratch := new(S)
		return func(task int) error { return do(w, scratch, task) }
	})
}

// ShareRows is Share with a task for each stretch of the rows below n.
func ShareRows[S any](w *Worker, n int, do func(w *Worker, scratch *S, from, to int) error) error {
	size := w.StretchRows()
	return Share(w, (n+size-1)/size, n, func(w *Worker, scratch *S, task int) error {
		return do(w, scratch, task*size, min(task*size+size, n))
	})
}

// ShareLookups is ShareRows for rows that each cost a search, and so are worth sharing sooner.
func ShareLookups[S any](w *Worker, n int, do func(w *Worker, scratch *S, from, to int) error) error {
	size := w.BatchRows
	return Share(w, (n+size-1)/size, LookupWeight*n, func(w *Worker, scratch *S, task int) error {
		return do(w, scratch, task*size, min(task*size+size, n))
	})
}

// Team is Together where each goroutine has a Worker, the first being w.
func (w *Worker) Team(n int, halt *atomic.Bool, work func(own *Worker) error) error {
	timing := w.timing
	return Together(n, halt, func(i int) error {
		if i == 0 {
			return work(w)
		}
		own := &Worker{Run: w.Run, Halt: halt, Parent: w}
		defer own.Enter(own.Enter(timing))
		return work(own)
	})
}

func (w *Worker) share(tasks, rows int, start func(*Worker) func(task int) error) error {
	var next atomic.Int64
	var halt atomic.Bool
	return w.Team(max(1, min(tasks, w.Options.Threads, rows/w.StretchRows())), &halt, func(own *Worker) error {
		do := start(own)
		for task := int(next.Add(1) - 1); task < tasks && !halt.Load(); task = int(next.Add(1) - 1) {
			if err := own.Check(); err != nil {
				return err
			}
			if err := do(task); err != nil {
				return err
			}
		}
		return nil
	})
}
