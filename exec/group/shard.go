package group

import (
	"cmp"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value/batch"
)

// shard finds the groups of the hashes that end alike. Its groups are numbered from first.
type shard struct {
	directory
	account *flow.Account
	first   int
	// size counts its groups, and total its rows.
	size, total int
	// rows and groups pair each of its rows with its group, while it is filled.
	rows, groups []int32
}

// fill groups the rows of a shard.
func (x *Index) fill(w *flow.Worker, p *Prober, number int) error {
	s := x.shards[number] // a copy, since its neighbours are other workers'
	defer func() { x.shards[number] = s }()
	if err := x.prepare(w, &s, number); err != nil {
		return err
	}
	for _, span := range x.spans {
		for from := span.From; from < span.To; from += w.BatchRows {
			known := len(s.rows)
			s.rows = x.appendRowsOf(s.rows, number, from, min(from+w.BatchRows, span.To))
			s.groups = s.groups[:len(s.rows)]
			if err := cmp.Or(w.Check(), x.assign(p, &s, s.rows[known:], s.groups[known:])); err != nil {
				return err
			}
		}
	}
	return x.listMembers(w, &s)
}

// prepare empties a shard, and makes room for its rows.
func (x *Index) prepare(w *flow.Worker, s *shard, number int) (err error) {
	s.reset(s.size)
	// A gap of one ends the last group of the shard before.
	s.first, s.size = number, 0
	rows := x.Rows.N * flow.Bit(x.keys == 0)
	for end, n := range x.sizes {
		s.first += n * flow.Bit(end%len(x.shards) < number)
		rows += n * flow.Bit(end%len(x.shards) == number)
	}
	s.total = rows
	for _, list := range [...]*[]int32{&s.rows, &s.groups} {
		if *list, err = flow.Resize(w.Run, *list, rows+1); err != nil {
			return err
		}
		*list = (*list)[:0]
	}
	return s.grow(1, 0, s.account)
}

func (x *Index) listMembers(w *flow.Worker, s *shard) (err error) {
	starts, members, rows, groups := x.starts, x.members, s.rows, s.groups
	ends := starts[s.first : s.first+s.size+1]
	if s.size == len(rows) {
		flow.Sequence(ends, s.first, s.first+len(ends))
		copy(members[s.first:], rows)
		return nil
	}
	clear(ends)
	for from := 0; from < len(rows) && err == nil; from, err = from+flow.PieceRows, w.Check() {
		for _, g := range groups[from:min(from+flow.PieceRows, len(rows))] {
			starts[g]++
		}
	}
	// Rows that have nothing but keys only count, so their places stay unfilled.
	end, bare := int32(s.first), len(x.Rows.Cols) == x.keys+flow.Bit(x.keys > 0)
	for g, count := range ends {
		end += count
		ends[g] = end - count*int32(flow.Bit(bare))
	}
	for to := len(rows); to > 0 && !bare && err == nil; to, err = to-flow.PieceRows, w.Check() {
		for i := to - 1; i >= max(to-flow.PieceRows, 0); i-- {
			starts[groups[i]]--
			members[starts[groups[i]]] = rows[i]
		}
	}
	return err
}

func (x *Index) storedHashes() []int64 { return x.Rows.Cols[len(x.Rows.Cols)-1].Ints }

// appendRowsOf appends the rows from one up to another that belong to a shard. dst has room for one more.
func (x *Index) appendRowsOf(dst []int32, shard, from, to int) []int32 {
	n, mask := len(dst), len(x.shards)-1
	if dst = dst[:cap(dst)]; mask == 0 {
		return dst[:n+len(flow.Sequence(dst[n:], from, to))]
	}
	for i, hash := range x.storedHashes()[from:to] {
		dst[n] = int32(from + i)
		n += flow.Bit(int(hash)&mask == shard)
	}
	return dst[:n]
}

// assign finds the groups of some stored rows.
func (x *Index) assign(p *Prober, s *shard, rows, groups []int32) error {
	if x.keys == 0 {
		clear(groups)
		s.size = 1
		return nil
	}
	if n := s.size + len(rows); s.isFull(n) {
		// Where nearly all rows have been groups of their own, the rest are taken to be.
		mostlyUnique := len(s.rows) >= cachedSlots && 10*n >= 9*len(s.rows)
		if err := s.grow(n, s.total*5/4*flow.Bit(mostlyUnique), s.account); err != nil {
			return err
		}
	}
	stored, hashes := x.storedHashes(), batch.Resize(p.own, len(rows))
	for i, row := range rows {
		hashes[i] = uint64(stored[row])
	}
	p.own, p.heads = hashes, batch.Resize(p.heads, len(rows))
	prefetch.Hashed(s.slots, hashes)
	fresh := s.slots.claim(hashes, groups, p.heads[:0], s.first+s.size)
	batch.Gather(x.heads[s.first+s.size:], rows, fresh)
	if s.size += len(fresh); len(fresh) == len(rows) {
		return nil
	}
	takeRows(&p.taken, x.Rows.Cols[:x.keys], rows)
	batch.Gather(p.heads, x.heads, groups)
	for i, differs := range p.verify(x.Rows.Cols, p.taken.Cols, p.heads) {
		if !differs {
			continue
		}
		var at int
		if groups[i], at = x.search(s, p.taken.Cols, i, hashes[i]); groups[i] == Absent {
			g := s.first + s.size
			groups[i], x.heads[g], s.slots[at] = int32(g), rows[i], hashes[i]&tagMask|uint64(g+1)
			s.size++
		}
	}
	return nil
}

func (x *Index) search(s *shard, keys []*batch.Vector, row int, hash uint64) (group int32, at int) {
	return s.slots.search(hash, func(g int32) bool { return sameKeys(keys, row, x.Rows.Cols, int(x.heads[g])) })
}
