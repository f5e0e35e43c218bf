package group

import (
	"cmp"
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// maxShards bounds the workers that seal an index, since each reads the hashes of all its rows.
const maxShards = 8

// Index holds rows, and finds those whose keys equal a row's. Workers each add rows to one of their
// own. One then absorbs the others, and sealing it gives each worker a share of the hashes.
type Index struct {
	// Rows has the keys and the other columns, and then, if there are keys, their hashes.
	Rows    flow.Store
	keys    int
	account *flow.Account
	trail   flow.Trail
	// spans is the rows in the order of their tasks, and sizes counts them by the end of their hash.
	spans []flow.Span
	sizes [maxShards]int

	shards []shard
	// The rows of group g are members[starts[g]:starts[g+1]], and heads[g] is the first.
	heads, starts, members []int32

	prober       Prober
	kept, groups []int32
	hashes       batch.Vector
	whole, taken flow.Batch
}

// shard finds the groups of the hashes that end alike. Its groups are numbered from first.
type shard struct {
	directory
	account *flow.Account
	first   int
	// size counts its groups.
	size int
	// rows and groups pair each of its rows with its group, while it is filled.
	rows, groups []int32
}

// NewIndex returns an empty index with so many keys.
func NewIndex(keys int, account *flow.Account) *Index { return &Index{keys: keys, account: account} }

// Reset empties the index and its account.
func (x *Index) Reset() {
	x.Rows.Rewind()
	x.trail.Reset()
	x.account.Release()
	for i := range x.shards {
		x.shards[i].account.Release()
	}
	x.spans, x.sizes = x.spans[:0], [maxShards]int{}
}

// Begin says from which task the next rows come.
func (x *Index) Begin(task int) { x.trail.Begin(task, x.Rows.N) }

// Add takes in the rows of b, which has the keys first, but for those that can have no partner.
// With wanted, which must be sealed, only its keys can.
func (x *Index) Add(b *flow.Batch, wanted *Index) error {
	if x.keys == 0 {
		return x.Rows.Append(b, x.account)
	}
	keys := b.Cols[:x.keys]
	hashes := x.prober.hasher.hash(keys, nil)
	if x.kept = flow.Sequence(x.kept, 0, b.N); wanted == nil {
		x.kept = comparableRows(x.kept, keys)
	} else {
		x.groups = batch.Resize(x.groups, b.N)
		x.prober.match(wanted, keys, hashes, x.groups)
		n := 0
		for row, g := range x.groups {
			x.kept[n] = int32(row)
			n += flow.Bit(g != Absent)
		}
		x.kept = x.kept[:n]
	}
	if len(x.kept) == 0 {
		return nil
	}
	if len(x.kept) < b.N {
		takeRows(&x.taken, b.Cols, x.kept)
		b = &x.taken
	}
	x.hashes.Reset(batch.Int, b.N)
	for i, row := range x.kept {
		x.hashes.Ints[i] = int64(hashes[row])
		x.sizes[hashes[row]%maxShards]++
	}
	x.whole.N, x.whole.Cols = b.N, append(append(x.whole.Cols[:0], b.Cols...), &x.hashes)
	return x.Rows.Append(&x.whole, x.account)
}

// comparableRows drops the rows with a key that equals nothing: null, NaN or a list that holds one.
func comparableRows(rows []int32, keys []*batch.Vector) []int32 {
	for _, key := range keys {
		plain := key.Kind != batch.Null && key.Kind <= batch.Dict
		if plain && len(key.Nulls) == 0 && key.Kind != batch.Float {
			continue
		}
		n := 0
		for _, row := range rows {
			if rows[n] = row; plain {
				n += flow.Bit(!key.IsNull(int(row)) && (key.Kind != batch.Float || !math.IsNaN(key.Floats[row])))
			} else {
				v := key.Get(int(row))
				n += flow.Bit(value.Equal(v, v) == value.True)
			}
		}
		rows = rows[:n]
	}
	return rows
}

// Seal takes over the rows of others, and readies the index for Match.
func (x *Index) Seal(w *flow.Worker, others []*Index) (err error) {
	x.spans = x.trail.Place(x.spans[:0], 0, x.Rows.N)
	for i, other := range others {
		x.spans = other.trail.Place(x.spans, i+1, other.Rows.N)
		if err := x.absorb(w, other, i+1); err != nil {
			return err
		}
	}
	n, count := x.Rows.N, 1
	for x.keys > 0 && count < min(w.Options.Threads, maxShards, n/w.StretchRows()) {
		count *= 2
	}
	if n+count > math.MaxInt32 {
		return flow.ErrTooManyRows
	}
	// A row has a place in five lists.
	if err := x.account.Reserve(5 * 4 * int64(n)); err != nil {
		return err
	}
	for _, list := range [...]*[]int32{&x.heads, &x.starts, &x.members} {
		if *list, err = flow.Resize(w.Run, *list, n+count); err != nil {
			return err
		}
	}
	x.shards = batch.Resize(x.shards, count)
	for i := range x.shards {
		if x.shards[i].account == nil {
			x.shards[i].account = x.account.Sibling()
		}
	}
	if count == 1 {
		return x.fill(w, &x.prober, 0)
	}
	return flow.Share(w, count, n, x.fill)
}

func (x *Index) absorb(w *flow.Worker, other *Index, worker int) error {
	if other.Rows.N == 0 {
		return nil
	}
	defer other.Reset()
	for i := range x.spans {
		if span := &x.spans[i]; span.Worker == worker {
			span.From, span.To = span.From+x.Rows.N, span.To+x.Rows.N
		}
	}
	for i, size := range other.sizes {
		x.sizes[i] += size
	}
	bytes := other.account.Held()
	other.account.Release()
	return x.Rows.Absorb(w, &other.Rows, bytes, x.account)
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
	for _, list := range [...]*[]int32{&s.rows, &s.groups} {
		if *list, err = flow.Resize(w.Run, *list, rows+1); err != nil {
			return err
		}
		*list = (*list)[:0]
	}
	return s.reserve(1, s.account)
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
	if err := s.reserve(s.size+len(rows), s.account); err != nil {
		return err
	}
	stored, hashes := x.storedHashes(), batch.Resize(p.own, len(rows))
	for i, row := range rows {
		hashes[i] = uint64(stored[row])
	}
	p.own, p.heads = hashes, batch.Resize(p.heads, len(rows))
	p.warm(s.slots, hashes)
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

// Match sets groups[i] to the group in x, which must be sealed, whose keys equal those of row i, or to Absent.
func (p *Prober) Match(x *Index, keys []*batch.Vector, groups []int32) {
	if x.keys == 0 {
		clear(groups)
	} else {
		p.match(x, keys, p.hasher.hash(keys, nil), groups)
	}
}

func (p *Prober) match(x *Index, keys []*batch.Vector, hashes []uint64, groups []int32) {
	shards, last := x.shards, uint64(len(x.shards)-1)
	if last == 0 {
		p.lookUpTags(shards[0].slots, hashes, groups)
	}
	for number := 0; last > 0 && number < len(shards); number++ {
		p.rows, p.own = batch.Resize(p.rows, len(hashes)), batch.Resize(p.own, len(hashes))
		rows, own, n := p.rows, p.own, 0
		for i, hash := range hashes {
			rows[n], own[n] = int32(i), hash
			n += flow.Bit(hash&last == uint64(number))
		}
		slots := shards[number].slots
		for j, at := range p.locate(slots, own[:n]) {
			groups[rows[j]] = int32(slots[at]) - 1
		}
	}
	if !slices.ContainsFunc(groups, func(g int32) bool { return g != Absent }) {
		return
	}
	p.heads = batch.Resize(p.heads, len(groups))
	heads, rows := x.heads, p.heads
	for i, g := range groups {
		rows[i] = heads[g&^(g>>31)] | g>>31 // Absent has all bits set
	}
	for i, differs := range p.verify(x.Rows.Cols, keys, p.heads) {
		if differs {
			groups[i], _ = x.search(&shards[hashes[i]&last], keys, i, hashes[i])
		}
	}
}

// Members returns the rows of a group, or of Absent, in the order that one worker would have added them.
func (x *Index) Members(g int32) []int32 {
	if g == Absent {
		return nil
	}
	return x.members[x.starts[g]:x.starts[g+1]]
}
