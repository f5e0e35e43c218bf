package searchindex

import (
	"errors"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/storage"
)

// origins remembers the parts that an index was opened from, so that a checkpoint keeps those that
// later versions still share. The first piece of an index holds its latest changes, and is never kept.
type origins map[section.Piece]*storage.Part

// openParts gives the parts' bytes to read, which returns the pieces that it made of them.
func openParts(parts []*storage.Part, read func(data [][]byte) ([]section.Piece, error)) (origins, error) {
	if len(parts) == 0 {
		return nil, fault.New(fault.Corrupt, "", "a search index has no stored part")
	}
	data := make([][]byte, len(parts))
	for i, part := range parts {
		var err error
		if data[i], err = part.Bytes(); err != nil {
			return nil, err
		}
	}
	pieces, err := read(data)
	if e, ok := errors.AsType[*fault.Error](err); ok && e.Kind == fault.Corrupt {
		err = parts[0].Damaged(err)
	}
	from := origins{}
	for i := 1; i < len(pieces); i++ {
		from[pieces[i]] = parts[i]
	}
	return from, err
}

func (from origins) save(pieces []section.Piece, w *storage.PartWriter) (err error) {
	for _, piece := range pieces {
		if part := from[piece]; part != nil {
			err = w.Keep(part)
		} else {
			err = w.Write(piece.Save)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
