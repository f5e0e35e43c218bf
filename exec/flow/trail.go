package flow

// Span is the rows from one up to another of those that a worker holds.
type Span struct {
	Worker, From, To int
}

// Trail notes which task gave which of a worker's rows. Tasks are numbered in the order that one
// worker would run them, so the trails of all workers give the order that its rows would have.
type Trail struct {
	tasks, starts []int
}

// Begin says that the rows from row on come from a task.
func (t *Trail) Begin(task, row int) {
	t.tasks, t.starts = append(t.tasks, task), append(t.starts, row)
}

// Reset empties the trail.
func (t *Trail) Reset() { t.tasks, t.starts = t.tasks[:0], t.starts[:0] }

// Place puts a worker's rows, of which there are n, into spans, which has a place for each task.
// Without any task they take the first.
func (t *Trail) Place(spans []Span, worker, n int) []Span {
	if len(t.tasks) == 0 && n > 0 {
		return append(spans, Span{worker, 0, n})
	}
	for i := len(t.tasks) - 1; i >= 0; i-- {
		for len(spans) <= t.tasks[i] {
			spans = append(spans, Span{})
		}
		spans[t.tasks[i]], n = Span{worker, t.starts[i], n}, t.starts[i]
	}
	return spans
}
