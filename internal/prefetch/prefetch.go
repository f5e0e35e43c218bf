// Package prefetch asks the processor for the memory that a batch is about to read at random. A loop
// that misses the caches waits for about ten places at a time, and these fetch three times as many.
// They read nothing, so a place may lie outside its table.
//
// It is part of the engine and not offered as API.
package prefetch

import "unsafe"

const (
	// cachedBytes is the largest table that is taken to be in a cache.
	cachedBytes = 1 << 20
	// Fewer places than fewest are not worth asking for, and more than most would not stay until they are read.
	fewest, most = 16, 1 << 13
	lineBytes    = 64
)

// Place is an index, of which only the low 32 bits count.
type Place interface{ int32 | int64 }

// At fetches the elements of table at places.
func At[T any, P Place](table []T, places []P) {
	if size := unsafe.Sizeof(table[0]); uintptr(len(table))*size > cachedBytes {
		at(unsafe.Pointer(unsafe.SliceData(table)), size, places)
	}
}

func at[P Place](table unsafe.Pointer, size uintptr, places []P) {
	if areScattered(places, size) {
		flat(table, size, unsafe.Pointer(&places[0]), unsafe.Sizeof(places[0]), len(places))
	}
}

// areScattered guesses from three places. Those that ascend a line or less at a time need no help.
func areScattered[P Place](places []P, size uintptr) bool {
	n := len(places)
	if n < fewest || n > most {
		return false
	}
	middle, last := uint32(places[n/2]-places[0]), uint32(places[n-1]-places[0])
	return middle > last || uint64(last)*uint64(size) > uint64(n)*lineBytes
}

// InGroups is At for a table that is cut into groups of 1<<shift elements, or one more. first points to
// the elements of groups[0], and the other groups hold theirs alike.
func InGroups[G, T any](groups []G, first *[]T, ids []int64, shift uint) {
	size := unsafe.Sizeof((*first)[0])
	if uintptr(len(groups))<<shift*size > cachedBytes && areScattered(ids, size) {
		id, every := unsafe.Pointer(&ids[0]), 1
		if comeInRuns(ids) {
			every = 8
		}
		nested(&lookup{
			unsafe.Pointer(first), unsafe.Sizeof(groups[0]), len(groups),
			id, id, uintptr(8 * every), len(ids) / every, shift, 1<<shift - 1, size, size,
		})
	}
}

// comeInRuns guesses whether most ids are the one before them or the next, as the edges of long lists are.
func comeInRuns(ids []int64) bool {
	breaks := 0
	for i, step := 1, len(ids)/8; i < len(ids); i += step {
		breaks += int(min(1, uint64(ids[i]-ids[i-1])>>1))
	}
	return breaks <= 1
}

// Lists fetches the start of a list for each span, and as far on as reach elements. first is as for
// InGroups. group and from point into spans[0], to the group that holds the list and its place there.
func Lists[G, T, S any](groups []G, first *[]T, spans []S, group *int32, from *uint32, reach uintptr) {
	if size := unsafe.Sizeof((*first)[0]); len(spans) >= fewest {
		nested(&lookup{
			unsafe.Pointer(first), unsafe.Sizeof(groups[0]), len(groups),
			unsafe.Pointer(group), unsafe.Pointer(from), unsafe.Sizeof(spans[0]), len(spans), 0, 1<<32 - 1, size, reach * size,
		})
	}
}

// lookup describes n places. Each has a number at group and one at row, and step leads to those of the next.
// The first, shifted right, picks one of count slices that lie stride apart. The second, masked, picks an element.
type lookup struct {
	slices      unsafe.Pointer
	stride      uintptr
	count       int
	group, row  unsafe.Pointer
	step        uintptr
	n           int
	shift, mask uint
	// size is that of an element, and reach how many bytes on a second line is fetched.
	size, reach uintptr
}

// Hashed fetches for each hash the slot that lies as far into slots as its top half does into its range.
func Hashed(slots, hashes []uint64) {
	if 8*len(slots) > cachedBytes/4 && len(hashes) >= fewest {
		hashed(slots, hashes)
	}
}

// Texts fetches the start of each string, unless they seem to lie in order.
func Texts(texts []string) {
	n := len(texts)
	if n >= fewest && uintptr(unsafe.Pointer(unsafe.StringData(texts[n-1])))-uintptr(unsafe.Pointer(unsafe.StringData(texts[0]))) > uintptr(n)*lineBytes {
		starts(texts)
	}
}
