package schema

import (
	"maps"
	"slices"
)

// namePage is the number of names that an addition copies at most, beside the page table.
const namePage = 64

// names is an immutable two-way table of names and ids. Ids start at 1 and may leave gaps.
// Additions go to a small map, which is folded into the large one when its size passes the
// square root of the table's.
type names[ID ~uint16 | ~uint32] struct {
	settled, recent map[string]ID
	pages           []*[namePage]nameSlot
	// end is one more than the greatest id, or 0 in an empty table.
	end int
}

type nameSlot struct {
	name string
	used bool
}

func (n *names[ID]) id(name string) (ID, bool) {
	if id, ok := n.settled[name]; ok {
		return id, true
	}
	id, ok := n.recent[name]
	return id, ok
}

func (n *names[ID]) slot(id ID) nameSlot {
	if page := int(id) / namePage; page < len(n.pages) && n.pages[page] != nil {
		return n.pages[page][id%namePage]
	}
	return nameSlot{}
}

func (n *names[ID]) ids() []ID {
	ids := make([]ID, 0, len(n.settled)+len(n.recent))
	for id := 1; id < n.end; id++ {
		if n.slot(ID(id)).used {
			ids = append(ids, ID(id))
		}
	}
	return ids
}

// next returns the id after the greatest, or the first gap once that would pass limit.
func (n *names[ID]) next(limit int) (ID, bool) {
	if n.end <= limit {
		return ID(max(n.end, 1)), true
	}
	for id := 1; id <= limit; id++ {
		if !n.slot(ID(id)).used {
			return ID(id), true
		}
	}
	return 0, false
}

// with returns the table with one more name. Neither the name nor the id may be in it.
func (n names[ID]) with(name string, id ID) names[ID] {
	if size := len(n.recent); size >= 8 && size*size > len(n.settled) {
		n.settled = joined(n.settled, n.recent)
		n.recent = nil
	}
	n.recent = joined(n.recent, map[string]ID{name: id})
	n.pages = slices.Clone(n.pages)
	if page := int(id) / namePage; page < len(n.pages) && n.pages[page] != nil {
		n.pages[page] = new(*n.pages[page])
	}
	n.place(name, id)
	return n
}

// place writes a slot in place, in a table that nobody else holds yet.
func (n *names[ID]) place(name string, id ID) {
	page := int(id) / namePage
	for len(n.pages) <= page {
		n.pages = append(n.pages, nil)
	}
	if n.pages[page] == nil {
		n.pages[page] = new([namePage]nameSlot)
	}
	n.pages[page][id%namePage] = nameSlot{name, true}
	n.end = max(n.end, int(id)+1)
}

// without returns the table without one name.
func (n *names[ID]) without(dropped ID) names[ID] {
	rest := names[ID]{settled: map[string]ID{}}
	for _, id := range n.ids() {
		if name := n.slot(id).name; id != dropped {
			rest.settled[name] = id
			rest.place(name, id)
		}
	}
	return rest
}

func joined[K comparable, V any](a, b map[K]V) map[K]V {
	both := make(map[K]V, len(a)+len(b))
	maps.Copy(both, a)
	maps.Copy(both, b)
	return both
}
