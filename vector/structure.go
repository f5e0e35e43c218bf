package vector

import (
	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/section"
)

// Structure is an immutable arrangement of vectors that finds candidates for the nearest ones.
// It knows each by its slot, a number from zero. Package index keeps the ids, the changes since it
// was made, and the exact ranking.
type Structure interface {
	// Search appends to dst slots that pass the probe's filter: at least K if so many pass, and
	// more when it cannot tell which are nearest.
	Search(p *Probe, dst []uint32) []uint32
	// Scans reports whether Search would go through all the slots that pass, if so many did.
	Scans(p *Probe, passing, held int) bool
	// Extend returns a structure that lacks the removed slots and has added in the next ones.
	Extend(job fanout.Job, removed []uint32, added [][]float32) (Structure, error)
	// Repack returns a structure fitted anew to the vectors that remain. The one in slot i of the
	// result is vectors[i], and was in slot from[i]. Those past the end of from are new.
	Repack(job fanout.Job, vectors [][]float32, from []uint32) (Structure, error)
	// Check looks for damage. Slots for which live is false have been removed.
	Check(live func(slot uint32) bool) error
	Save(w *section.Writer)
}

// Maker makes the structures of one index type. The Config that it gets has Dimensions set.
type Maker struct {
	// Build puts vectors[i] in slot i.
	Build func(job fanout.Job, c Config, vectors [][]float32) (Structure, error)
	// Open reads what Save wrote for a structure of so many slots.
	Open func(r *section.Reader, c Config, slots int) (Structure, error)
}

// Probe is a search of a Structure.
type Probe struct {
	Vector []float32
	K      int
	Effort
	Filter Filter
}

// Effort trades time for recall. A zero leaves the choice to the structure.
type Effort struct {
	// Ef is the length of the list of candidates.
	Ef int
	// Partitions is the number of an inverted file's partitions to read.
	Partitions int
}

// Filter tells which slots a search may return.
type Filter interface {
	// Share returns about how many slots pass, and how many the structure holds.
	Share() (passing, held int)
	Has(slot uint32) bool
	// Slots lists those that pass. The list lasts until the search ends.
	Slots() []uint32
}
