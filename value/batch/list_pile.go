package batch

import "math"

// ListPile gathers short lists from many vectors in one Lists, so that a vector can hold them all
// unboxed. No other goroutine may read them while it grows. The zero value is empty.
type ListPile struct {
	all           *Lists
	bytes         int64
	rows          []int32
	items, copies Vector
}

// Has reports whether the lists of a List vector are on the pile.
func (p *ListPile) Has(v *Vector) bool { return v.Lists == p.all }

// Add copies the lists of a List vector onto the pile, and returns a vector of the copies, which lasts until the
// next call. It returns nil if they are long, since those may be one list that many rows share.
func (p *ListPile) Add(v *Vector) *Vector {
	if p.all == nil {
		p.all = &Lists{starts: []int32{0}, Borrowed: true}
	}
	all, total := p.all, 0
	for _, list := range v.Ints {
		from, to := v.Lists.Range(list)
		total += to - from
	}
	if total > shortList*v.N || all.Items.N+total > math.MaxInt32 {
		return nil
	}
	// The last block may have been boxed before it was full.
	known := len(all.starts) - 1
	all.blocks = extend(all.blocks[:known/listsPerBlock], (known%listsPerBlock+v.N+listsPerBlock-1)/listsPerBlock)
	all.starts, p.rows = grow(all.starts, v.N), p.rows[:0]
	p.copies.Reset(List, v.N)
	for i, list := range v.Ints {
		for from, to := v.Lists.Range(list); from < to; from++ {
			p.rows = append(p.rows, int32(from))
		}
		p.copies.Ints[i], all.starts = int64(known+i), append(all.starts, int32(all.Items.N+len(p.rows)))
	}
	p.items.Take(&v.Lists.Items, p.rows)
	all.Items.Append(&p.items)
	p.bytes += p.items.Bytes()
	all.itemBytes = bytesPerItem(p.bytes, all.Items.N)
	p.copies.Lists = all
	p.copies.InheritNulls(v)
	return &p.copies
}
