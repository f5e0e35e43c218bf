package flow

import (
	"math"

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
}

// Append adds the rows of b, and charges them to account.
func (s *Store) Append(b *Batch, account *Account) error {
	if s.N+b.N > math.MaxInt32 {
		return ErrTooManyRows
	}
	for len(s.Cols) < len(b.Cols) {
		s.Cols = append(s.Cols, &batch.Vector{})
	}
	if b.N > PieceRows {
		return s.appendInPieces(b, account)
	}
	size := int64(8 * len(b.Weights))
	for _, column := range b.Cols {
		size += column.Bytes()
	}
	if err := account.Reserve(GrowthFactor * size); err != nil {
		return err
	}
	for i, column := range b.Cols {
		if err := account.run.makeRoom(s.Cols[i], column); err != nil {
			return err
		}
	}
	for i, column := range b.Cols {
		s.Cols[i].Append(column)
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

func (s *Store) appendInPieces(b *Batch, account *Account) error {
	var piece Batch
	for from := 0; from < b.N; from += PieceRows {
		piece.Window(b, from, min(from+PieceRows, b.N))
		if err := s.Append(&piece, account); err != nil {
			return err
		}
		if err := account.run.Check(); err != nil {
			return err
		}
	}
	return nil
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
	s.N, s.Weights = 0, s.Weights[:0]
}
