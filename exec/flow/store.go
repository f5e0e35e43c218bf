package flow

import (
	"cmp"
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value/batch"
)

// GrowthFactor is what a growing slice is charged for each byte in use: it doubles, and for a
// moment the old copy stands beside the new.
const GrowthFactor = 2

// keptRows is the most rows whose memory an operator keeps from one run to the next.
const keptRows = 1 << 14

// ErrTooManyRows is the error of an operator that holds more rows than it can number.
var ErrTooManyRows = fault.New(fault.Limit, "Rows", "one operator cannot hold more than %d rows", math.MaxInt32)

// Store is a batch that grows by copies of others.
type Store struct {
	Batch
	// piles has one for each column, once Keep has met typed lists.
	piles []batch.ListPile
}

// Keep is Append for a store whose rows no other goroutine reads until it is full. It keeps typed lists
// from different batches unboxed.
func (s *Store) Keep(b *Batch, account *Account) error {
	if len(s.piles) == 0 && slices.ContainsFunc(b.Cols, func(v *batch.Vector) bool { return v.Kind == batch.List }) {
		s.piles = make([]batch.ListPile, len(b.Cols))
	}
	return s.Append(b, account)
}

// appendColumn puts the lists of both vectors on the column's pile, where they could not otherwise stay typed.
func (s *Store) appendColumn(i int, more *batch.Vector, account *Account) (err error) {
	column := s.Cols[i]
	if len(s.piles) == 0 || column.N == 0 || column.Kind != batch.List || more.Kind != batch.List || column.Lists == more.Lists {
		return account.appendColumn(column, more)
	}
	pile, parts := &s.piles[i], []batch.Vector{*more}
	if !pile.Has(column) {
		parts, *column = []batch.Vector{*column, *more}, batch.Vector{}
	}
	var piece batch.Vector
	for _, part := range parts {
		for from := 0; from < part.N && err == nil; from += PieceRows {
			if piece.Window(&part, from, min(from+PieceRows, part.N)); column.Kind == batch.Boxed {
				err = account.appendColumn(column, &piece)
			} else {
				err = cmp.Or(account.appendColumn(column, cmp.Or(pile.Add(&piece), &piece)), account.run.Check())
			}
		}
	}
	return err
}

// Append adds the rows of b, and charges them to account.
func (s *Store) Append(b *Batch, account *Account) error {
	if s.N+b.N > math.MaxInt32 {
		return ErrTooManyRows
	}
	for len(s.Cols) < len(b.Cols) {
		s.Cols = append(s.Cols, &batch.Vector{})
	}
	size := int64(8 * len(b.Weights))
	for i, column := range b.Cols {
		size += column.BytesAfter(s.Cols[i])
	}
	if err := account.Reserve(GrowthFactor * size); err != nil {
		return err
	}
	for i, column := range b.Cols {
		if err := s.appendColumn(i, column, account); err != nil {
			return err
		}
	}
	if len(b.Weights) > 0 {
		s.padWeights()
		s.Weights = append(s.Weights, b.Weights...)
	}
	if s.N += b.N; len(s.Weights) > 0 {
		s.padWeights()
	}
	return nil
}

// GoesBadlyWith reports whether a store that only gathers small batches is better passed on before it
// takes b, which would have its rows boxed. The typed lists of two batches do that. Fewer rows than fewest
// are not worth passing on.
func (s *Store) GoesBadlyWith(b *Batch, fewest int) bool {
	for i := 0; s.N >= fewest && i < len(s.Cols); i++ {
		if s.Cols[i].WouldBox(b.Cols[i]) {
			return true
		}
	}
	return false
}

// Absorb is Append for another store with the same columns and no weights, whose bytes are known.
func (s *Store) Absorb(w *Worker, other *Store, bytes int64, account *Account) error {
	if s.N == 0 {
		*s, *other = *other, *s
		return account.Reserve(bytes)
	}
	if s.N += other.N; s.N > math.MaxInt32 {
		return ErrTooManyRows
	}
	if err := account.Reserve(bytes); err != nil {
		return err
	}
	return Share(w, len(s.Cols), other.N, func(_ *Worker, _ *struct{}, i int) error { return s.appendColumn(i, other.Cols[i], account) })
}

func (s *Store) padWeights() {
	for len(s.Weights) < s.N {
		s.Weights = append(s.Weights, 1)
	}
}

// Reset empties the store.
func (s *Store) Reset() {
	if s.N > keptRows {
		*s = Store{}
	}
	s.Rewind()
}

// Rewind empties the store and keeps all its memory, for an owner that will fill it again.
func (s *Store) Rewind() {
	for _, column := range s.Cols {
		column.Reset(batch.Null, 0)
	}
	s.N, s.Weights, s.piles = 0, s.Weights[:0], nil
}
