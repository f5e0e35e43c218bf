package group

import (
	"math"
	"math/bits"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// widestRoster is how far apart a roster's values may lie: a bit for each takes 8 MB.
	widestRoster = 1 << 26
	// spanPerValue bounds that by the values that it has been offered, unless it has the bits already.
	spanPerValue = 1 << 11
	// A roster first drops repeats after untidyBatches, or after a value for each limitPerValue bytes of the memory limit.
	untidyBatches = 512
	limitPerValue = 1 << 10
	// rosterBytes is what it holds for a value.
	rosterBytes = 12
)

// roster holds the sets that marks would, where there are too many groups for each to have its own bits.
// It lists the values as they come, and now and then sorts them by group and drops the repeats, for
// which all groups use the same bits in turn. Nothing is hashed.
type roster struct {
	account         *flow.Account
	kind            batch.Kind
	least, greatest int64
	// values has the low bits of each, which tell it from all others from least to greatest.
	values []uint32
	owners []int32
	// The first tidied values have no repeats. While that is all, group g's go from starts[g] to starts[g+1].
	tidied int
	starts []int32

	offered, charged int
	spare            []uint32
	seen             flags
}

func (r *roster) reset() {
	r.values, r.owners, r.tidied, r.offered, r.charged = r.values[:0], r.owners[:0], 0, 0, 0
}

// add takes all of n, or reports false and takes none. Its groups are below count.
func (r *roster) add(n *numbers, count int) (taken bool, err error) {
	if len(n.values) == 0 {
		return true, nil
	}
	run := r.account.Run()
	if untidy := min(int64(untidyBatches*run.BatchRows), run.Pool.Limit/limitPerValue); len(r.values) >= max(3*r.tidied, count, int(untidy)) {
		if err := r.tidy(count); err != nil {
			return false, err
		}
	}
	known, size := len(r.values), len(r.values)+len(n.values)
	if r.offered += len(n.values); size > math.MaxInt32 || !r.cover(n.kind, n.least, n.greatest) {
		return false, nil
	}
	if err := r.charge(size, count); err != nil {
		return false, err
	}
	if r.values, err = flow.Lengthen(r.account, r.values, size); err != nil {
		return false, err
	}
	if r.owners, err = flow.Lengthen(r.account, r.owners, size); err != nil {
		return false, err
	}
	values := r.values[known:]
	for i, x := range n.values {
		values[i] = uint32(x)
	}
	clear(r.owners[known+copy(r.owners[known:], n.groups):])
	return true, nil
}

// cover widens the range of values, if that is worth it.
func (r *roster) cover(kind batch.Kind, least, greatest int64) bool {
	if len(r.values) > 0 {
		if kind != r.kind {
			return false
		}
		least, greatest = min(least, r.least), max(greatest, r.greatest)
	}
	if uint64(greatest-least) >= uint64(min(widestRoster, max(spanPerValue*int64(r.offered), 64*int64(cap(r.seen))))) {
		return false
	}
	r.kind, r.least, r.greatest = kind, least, greatest
	return true
}

func (r *roster) charge(values, groups int) error {
	bytes := flow.GrowthFactor*(rosterBytes*values+4*groups) + 8*flagWords(r.least, r.greatest)
	if bytes <= r.charged {
		return nil
	}
	bytes, r.charged = bytes-r.charged, bytes
	return r.account.Reserve(int64(bytes))
}

// tidy sorts the values by their groups, of which there are so many, and drops repeats.
func (r *roster) tidy(groups int) error {
	if err := r.sortByGroup(groups); err != nil {
		return err
	}
	run, seen := r.account.Run(), r.seen.sized(r.least, r.greatest)
	// The flags are not kept from a run that stops while some are set.
	r.seen = nil
	values, owners, starts, n := r.values, r.owners, r.starts, 0
	for g := range groups {
		from, to, first := int(starts[g]), int(starts[g+1]), n
		for starts[g] = int32(n); from < to; {
			end := min(to, (from/flow.PieceRows+1)*flow.PieceRows)
			n += seen.keepNew(values[n:], values[from:end])
			if from = end; from%flow.PieceRows == 0 {
				if err := run.Check(); err != nil {
					return err
				}
			}
		}
		seen.forget(values[first:n])
		for i := range owners[first:n] {
			owners[first+i] = int32(g)
		}
	}
	starts[groups] = int32(n)
	r.values, r.owners, r.tidied, r.seen = values[:n], owners[:n], n, seen
	return nil
}

// sortByGroup fills starts, and puts the values but not their owners in that order.
func (r *roster) sortByGroup(groups int) (err error) {
	run := r.account.Run()
	if err = r.charge(len(r.values), groups); err != nil {
		return err
	}
	if r.starts, err = flow.Resize(run, r.starts, groups+1); err != nil {
		return err
	}
	starts, owners := r.starts, r.owners
	clear(starts)
	// While the owners ascend, each one's end is found without waiting for its count so far.
	sorted, last := 0, int32(0)
	for ; sorted < len(owners) && owners[sorted] >= last; sorted++ {
		last = owners[sorted]
		starts[last+1] = int32(sorted + 1)
	}
	for g := range groups {
		starts[g+1] = max(starts[g+1], starts[g])
	}
	if sorted == len(owners) {
		return nil
	}
	for g := range groups {
		starts[g] = starts[g+1] - starts[g]
	}
	for from := sorted; from < len(owners) && err == nil; from, err = from+flow.PieceRows, run.Check() {
		for _, g := range owners[from:min(from+flow.PieceRows, len(owners))] {
			starts[g]++
		}
	}
	end := int32(0)
	for g, count := range starts[:groups] {
		end += count
		starts[g] = end
	}
	if starts[groups] = end; err == nil {
		r.spare, err = flow.Resize(run, r.spare, cap(r.values))
	}
	for from := 0; from < len(owners) && err == nil; from, err = from+flow.PieceRows, run.Check() {
		values, spare := r.values[from:], r.spare
		for i, g := range owners[from:min(from+flow.PieceRows, len(owners))] {
			starts[g]--
			spare[starts[g]] = values[i]
		}
	}
	if err == nil {
		r.values, r.spare = r.spare[:len(owners)], r.values
	}
	return err
}

// of returns a group's values, right after tidy.
func (r *roster) of(group int) []uint32 { return r.values[r.starts[group]:r.starts[group+1]] }

// each is marks.each.
func (r *roster) each(size int, yield taker) error {
	var v batch.Vector
	for from := 0; from < len(r.values); from += size {
		to := min(from+size, len(r.values))
		v.Reset(r.kind, to-from)
		for i, low := range r.values[from:to] {
			v.Ints[i] = r.least + int64(low-uint32(r.least))
		}
		if err := yield(&v, r.owners[from:to]); err != nil {
			return err
		}
	}
	return nil
}

// flags has a bit for each value of a range, at the place that its low bits give. Between uses none is set.
type flags []uint64

func flagWords(least, greatest int64) int { return 1 << bits.Len64(uint64(greatest-least)/64) }

func (f flags) sized(least, greatest int64) flags { return batch.Resize(f, flagWords(least, greatest)) }

// keepNew sets the flags of values, and copies those that were not set to dst, which may be values.
func (f flags) keepNew(dst, values []uint32) (n int) {
	mask := uint32(len(f) - 1)
	for _, x := range values {
		word := &f[x/64&mask]
		old := *word
		*word, dst[n] = old|1<<(x%64), x
		n += int(^old >> (x % 64) & 1)
	}
	return n
}

// forget clears the flags, given all the values that have set one.
func (f flags) forget(values []uint32) {
	if 4*len(values) > len(f) {
		clear(f)
		return
	}
	mask := uint32(len(f) - 1)
	for _, x := range values {
		f[x/64&mask] = 0
	}
}
