package flow

import "github.com/uniq-db/uniq/value/batch"

// Clearing or copying a gigabyte takes far longer than a statement may need to stop. So a long
// slice is allocated where that can be abandoned, and copied a piece at a time.

// PieceRows is how many elements are handled between two looks at whether to stop.
const PieceRows = 1 << 16

// allocate calls fresh, which must only make new memory, and does not wait for it past the end of the run.
func (r *Run) allocate(elements int, fresh func()) error {
	if elements <= 4*PieceRows || r.done == nil {
		fresh()
		return nil
	}
	made := make(chan error, 1)
	go func() {
		made <- Guard(func() error {
			fresh()
			return nil
		})
	}()
	select {
	case err := <-made:
		return err
	case <-r.done:
		return r.Check()
	}
}

// Resize is batch.Resize for a slice that may be long.
func Resize[T any](r *Run, s []T, n int) ([]T, error) {
	if n <= cap(s) {
		return s[:n], nil
	}
	var fresh []T
	if err := r.allocate(n, func() { fresh = batch.Resize(fresh, n) }); err != nil {
		return s, err
	}
	return fresh, nil
}

// Extend returns s with length n, and zero in what is new. That is cleared now, by the worker that is about to
// use it, and not when s is cut short.
func Extend[T any](a *Account, s []T, n int) ([]T, error) {
	if len(s) < n && n <= cap(s) {
		clear(s[len(s):n])
	}
	return Lengthen(a, s, n)
}

// Lengthen is Extend for a caller that sets all that is new.
func Lengthen[T any](a *Account, s []T, n int) ([]T, error) {
	if n <= cap(s) {
		return s[:n], nil
	}
	fresh, err := Resize[T](a.run, nil, max(2*n, a.Foresee(n)))
	for from := 0; from < len(s) && err == nil; from += PieceRows {
		copy(fresh[from:], s[from:min(from+PieceRows, len(s))])
		err = a.run.Check()
	}
	if err != nil {
		return s, err
	}
	return fresh[:n], nil
}

// appendColumn is Vector.Append for vectors that may be long.
func (a *Account) appendColumn(column, more *batch.Vector) error {
	r := a.run
	if column.N == 0 && more.N > foreseenRows {
		column.EmptyLike(more) // it may have the memory from before it was rewound
	}
	if column.N+more.N <= foreseenRows || more.N <= PieceRows && column.HasRoomFor(more) {
		column.Append(more)
		return nil
	}
	if !column.HasRoomFor(more) {
		form, n, moved := column.FormWith(more), column.N+max(column.N, more.N), &batch.Vector{}
		if more.N <= PieceRows {
			n = max(n, a.Foresee(column.N+more.N))
		}
		if err := r.allocate(n, func() { moved.Reserve(form, n) }); err != nil {
			return err
		}
		if err := r.appendPieces(moved, column); err != nil {
			return err
		}
		*column = *moved
	}
	return r.appendPieces(column, more)
}

func (r *Run) appendPieces(column, more *batch.Vector) error {
	var piece batch.Vector
	for from := 0; from < more.N; from += PieceRows {
		piece.Window(more, from, min(from+PieceRows, more.N))
		column.AppendAsIs(&piece)
		if err := r.Check(); err != nil {
			return err
		}
	}
	return nil
}

// Shape gives v the form of a sample, and n elements that are yet to be put.
func (r *Run) Shape(v, sample *batch.Vector, n int) (err error) {
	if sample.Kind != batch.Composite {
		err = r.shapeFlat(v, sample, n)
	} else {
		v.Compose(sample.Recipe, n)
		for i := 0; i < len(v.Fields) && err == nil; i++ {
			err = r.Shape(&v.Fields[i], &sample.Fields[i], n)
		}
	}
	if err == nil && len(sample.Nulls) != 0 {
		v.Nulls, err = Resize(r, v.Nulls, n)
	}
	return err
}

func (r *Run) shapeFlat(v, sample *batch.Vector, n int) error {
	// Only the length of what would be appended matters.
	more := *sample
	if more.N, v.N = n, 0; !v.HasRoomFor(&more) {
		fresh := &batch.Vector{}
		if err := r.allocate(n, func() { fresh.Reserve(sample.FormWith(sample), n) }); err != nil {
			return err
		}
		*v = *fresh
	}
	v.Dict, v.Lists = sample.Dict, sample.Lists
	if v.Reset(sample.Kind, n); sample.Kind == batch.Edge && len(sample.Src) != 0 {
		v.Src, v.Dst = v.Src[:n], v.Dst[:n]
	}
	return nil
}
