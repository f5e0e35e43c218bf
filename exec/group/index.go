package group

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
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
	dense                  dense

	prober       Prober
	kept, groups []int32
	hashes       batch.Vector
	whole, taken flow.Batch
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
	x.spans, x.sizes, x.dense.groups = x.spans[:0], [maxShards]int{}, x.dense.groups[:0]
}

// Begin says from which task the next rows come.
func (x *Index) Begin(task int) { x.trail.Begin(task, x.Rows.N) }

// Add takes in the rows of b, which has the keys first, but for those that can have no partner.
// With wanted, which must be sealed, only its keys can.
func (x *Index) Add(b *flow.Batch, wanted *Index) error {
	if x.keys == 0 {
		return x.Rows.Keep(b, x.account)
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
	return x.Rows.Keep(&x.whole, x.account)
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
		if *list, err = flow.Resize(w.Run, *list, n+count+FewMembers); err != nil {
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
		err = x.fill(w, &x.prober, 0)
	} else {
		err = flow.Share(w, count, n, x.fill)
	}
	if err != nil {
		return err
	}
	return x.tabulate()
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

// Match sets groups[i] to the group in x, which must be sealed, whose keys equal those of row i, or to Absent.
func (p *Prober) Match(x *Index, keys []*batch.Vector, groups []int32) {
	if x.keys == 0 {
		clear(groups)
	} else if !x.dense.match(keys[0], groups) {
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

// OnlyMembers returns the row of each group, and whether no two rows have the same keys.
func (x *Index) OnlyMembers() (rows []int32, unique bool) {
	groups := 0
	for i := range x.shards {
		groups += x.shards[i].size
	}
	return x.heads, x.keys > 0 && groups == x.Rows.N
}

// Warm fetches ahead what Members reads for some groups, which another core may have written.
func (p *Prober) Warm(x *Index, groups []int32) {
	if len(x.starts) <= cachedSlots {
		return
	}
	p.heads = batch.Resize(p.heads, len(groups))
	for i, g := range groups {
		p.heads[i] = max(g, 0)
	}
	prefetch.At(x.starts, p.heads)
	batch.Gather(p.heads, x.starts, p.heads)
	prefetch.At(x.members, p.heads)
}

// FewMembers is the least capacity of what Members returns for a group.
const FewMembers = 8

// Members returns the rows of a group, or of Absent, in the order that one worker would have added them.
func (x *Index) Members(g int32) []int32 {
	if g == Absent {
		return nil
	}
	return x.members[x.starts[g]:x.starts[g+1]]
}
