package graph

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// idTable numbers ids from 0, in the order of their arrival. A string that is exactly how an
// integer prints is that integer. It holds no pointers, so the collector never walks it.
type idTable struct {
	count int
	// The first run ids are base, base+1, …, as in most generated files, and need no slots.
	base int64
	run  int
	// In texts a slot's key is the place in arena of a length and the bytes.
	ints, texts slots
	arena       []byte
	// touched keeps the compiler from dropping the loads of warm.
	touched int64
}

// slots is a hash table with linear probing.
type slots struct {
	at    []slot
	used  int
	shift uint
}

type slot struct {
	key int64
	// hash is kept for growing, and number is the id's number plus one.
	hash, number uint32
}

// The seeds keep a file from choosing ids that collide.
var (
	textSeed = maphash.MakeSeed()
	intSeed  = rand.Uint64()
)

func hashInt(id int64) uint32 {
	high, low := bits.Mul64(uint64(id)^intSeed, 0x9E3779B97F4A7C15)
	return uint32((high ^ low) * 0xD6E8FEB86659FD93 >> 32)
}

func (s *slots) insert(entry slot) {
	if 3*s.used >= 2*len(s.at) {
		old := s.at
		s.at, s.used = make([]slot, max(64, 2*len(old))), 0
		s.shift = uint(33 - bits.Len(uint(len(s.at))))
		for _, e := range old {
			if e.number != 0 {
				s.insert(e)
			}
		}
	}
	i := int(entry.hash >> s.shift)
	for s.at[i].number != 0 {
		i = (i + 1) & (len(s.at) - 1)
	}
	s.at[i] = entry
	s.used++
}

// findInt returns an id's number, or -1.
func (t *idTable) findInt(id int64) int {
	if n := uint64(id - t.base); n < uint64(t.run) {
		return int(n)
	}
	return t.ints.findInt(id)
}

func (s *slots) findInt(id int64) int {
	if s.used == 0 {
		return -1
	}
	i := int(hashInt(id) >> s.shift)
	for s.at[i].number != 0 && s.at[i].key != id {
		i = (i + 1) & (len(s.at) - 1)
	}
	return int(s.at[i].number) - 1
}

func (t *idTable) findText(id string) int {
	if n, ok := cell.CanonicalInt(id); ok {
		return t.findInt(n)
	}
	s := &t.texts
	if s.used == 0 {
		return -1
	}
	hash := uint32(maphash.String(textSeed, id))
	for i := int(hash >> s.shift); s.at[i].number != 0; i = (i + 1) & (len(s.at) - 1) {
		if e := s.at[i]; e.hash == hash {
			length, n := binary.Uvarint(t.arena[e.key:])
			if string(t.arena[e.key+int64(n):][:length]) == id {
				return int(e.number) - 1
			}
		}
	}
	return -1
}

func (t *idTable) addInt(id int64) (number int, fresh bool) {
	if number = t.findInt(id); number >= 0 {
		return number, false
	}
	if t.count == 0 {
		t.base = id
	}
	if t.count++; t.run == t.count-1 && id == t.base+int64(t.run) {
		t.run++
	} else {
		t.ints.insert(slot{id, hashInt(id), uint32(t.count)})
	}
	return t.count - 1, true
}

func (t *idTable) addText(id string) (number int, fresh bool) {
	if n, ok := cell.CanonicalInt(id); ok {
		return t.addInt(n)
	}
	if number = t.findText(id); number >= 0 {
		return number, false
	}
	t.count++
	t.texts.insert(slot{int64(len(t.arena)), uint32(maphash.String(textSeed, id)), uint32(t.count)})
	t.arena = append(binary.AppendUvarint(t.arena, uint64(len(id))), id...)
	return t.count - 1, true
}

// add numbers an integer or a string, and reports whether it is new.
func (t *idTable) add(id value.Value) (number int, fresh bool) {
	if n, ok := id.(value.Int); ok {
		return t.addInt(int64(n))
	}
	return t.addText(IDText(id))
}

func (t *idTable) addAt(ids *batch.Vector, i int) (number int, fresh bool) {
	switch ids.Kind {
	case batch.Int:
		return t.addInt(ids.Ints[i])
	case batch.String, batch.Dict:
		return t.addText(ids.Str(i))
	default:
		return t.add(ids.Get(i))
	}
}

func (t *idTable) findAt(ids *batch.Vector, i int) int {
	switch ids.Kind {
	case batch.Int:
		return t.findInt(ids.Ints[i])
	case batch.String:
		return t.findText(ids.Strs[i])
	default:
		return t.findText(IDText(ids.Get(i)))
	}
}

// warmRows is how many ids warm takes, whose slots then stay in the cache until they are searched.
const warmRows = 256

// warm loads what finding some of ids will read, in loops without branches so that the cache
// misses overlap. Otherwise each edge would take longer as the graph grows.
func (t *idTable) warm(ids *batch.Vector, from int) {
	const cached = 1 << 14
	var places [warmRows]int64
	n := min(warmRows, ids.N-from)
	switch s := &t.texts; {
	case ids.Kind == batch.Int && t.ints.used > cached:
		for _, id := range ids.Ints[from : from+n] {
			t.touched += t.ints.at[hashInt(id)>>t.ints.shift].key
		}
	case ids.Kind == batch.String && s.used > cached:
		for i, id := range ids.Strs[from : from+n] {
			places[i] = int64(uint32(maphash.String(textSeed, id)) >> s.shift)
		}
		for i, place := range places[:n] {
			places[i] = s.at[place].key
		}
		for _, place := range places[:n] {
			t.touched += int64(t.arena[place])
		}
	}
}
