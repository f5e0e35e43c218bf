package index

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/bits"
	"sort"

	"github.com/zeebo/xxh3"
)

// A block is a run of entries in order of key and id. It is file format:
//
//	form     0 if every key is one integer, else 1
//	keys     the number of distinct keys
//	starts   packed, keys+1 long: where each key's ids start
//	ids      packed
//	form 0:  words    packed: each key with its sign bit flipped
//	form 1:  prefix   the length and bytes of what all keys start with
//	         offsets  packed, keys+1 long: where each key's rest starts
//	         rests    bytes
//	         slots    a hash table with linear probing; a slot is a key's number from 1, in 2 bytes,
//	                  and the low byte of the XXH3 of its rest
//
// Plain numbers are unsigned varints.
type block struct {
	keys, entries int
	starts, ids   packed

	words packed

	prefix, rests []byte
	offsets       packed
	// slots is nil in a block of integers.
	slots []byte
}

const (
	formWords = 0
	formBytes = 1

	// maxBlockEntries keeps key numbers within a slot. With maxBlockBytes it also bounds what
	// the first lookup in a block reads for its checksum.
	maxBlockEntries = 1 << 15
	maxBlockBytes   = 512 << 10
)

// slotCount leaves at least a third of a hash table empty.
func slotCount(keys int) int { return keys + keys/2 + 1 }

const slotSize = 3

// hashRest returns where the search for a key starts, and the byte that rules out most other keys.
func hashRest(rest []byte, slots int) (slot int, tag byte) {
	hash := xxh3.Hash(rest)
	first, _ := bits.Mul64(hash, uint64(slots))
	return int(first), byte(hash)
}

var errBadBlock = errors.New("a block of an index is malformed")

func decodeBlock(data []byte, entries int) (*block, error) {
	d := decoder{data: data}
	form := d.number(formBytes)
	b := &block{keys: int(d.number(maxBlockEntries))}
	b.starts, b.entries = d.bounds(b.keys)
	if d.failed || b.keys == 0 || b.entries != entries {
		return nil, errBadBlock
	}
	b.ids = d.packed(b.entries)
	if form == formWords {
		b.words = d.packed(b.keys)
	} else {
		var size int
		b.prefix = d.text()
		b.offsets, size = d.bounds(b.keys)
		b.rests = d.bytes(size)
		b.slots = d.bytes(slotSize * slotCount(b.keys))
	}
	if d.failed || len(d.data) != 0 {
		return nil, errBadBlock
	}
	return b, nil
}

func (b *block) rest(k int) []byte { return b.rests[b.offsets.at(k):b.offsets.at(k+1)] }

func (b *block) appendKey(dst []byte, k int) []byte {
	if b.slots == nil {
		return appendWordKey(dst, b.words.at(k))
	}
	return append(append(dst, b.prefix...), b.rest(k)...)
}

// start returns the position of the first entry with the k-th key.
func (b *block) start(k int) int { return int(b.starts.at(k)) }

func (b *block) appendIDs(dst []int64, from, to int) []int64 {
	for i := from; i < to; i++ {
		dst = append(dst, int64(b.ids.at(i)))
	}
	return dst
}

// find returns the number of a key.
func (b *block) find(key []byte) (int, bool) {
	if b.slots == nil {
		word, ok := wordOfKey(key)
		if !ok {
			return 0, false
		}
		return b.findWord(word)
	}
	rest, ok := bytes.CutPrefix(key, b.prefix)
	if !ok {
		return 0, false
	}
	slots := len(b.slots) / slotSize
	slot, tag := hashRest(rest, slots)
	for range slots {
		k := int(binary.LittleEndian.Uint16(b.slots[slotSize*slot:])) - 1
		if k < 0 || k >= b.keys {
			break
		}
		if b.slots[slotSize*slot+2] == tag && bytes.Equal(b.rest(k), rest) {
			return k, true
		}
		if slot++; slot == slots {
			slot = 0
		}
	}
	return 0, false
}

// findWord guesses the place as if the words were evenly spread, and widens its steps from there.
func (b *block) findWord(word uint64) (int, bool) {
	first, last := b.words.at(0), b.words.at(b.keys-1)
	if word <= first || word >= last {
		if word == last {
			return b.keys - 1, true
		}
		return 0, word == first
	}
	guess := int(float64(word-first)/float64(last-first)*float64(b.keys-1) + 0.5)
	// The word lies strictly between those at low and high.
	low, high := 0, b.keys-1
	for reach := 1; high-low > 1; reach = min(4*reach, maxBlockEntries) {
		if guess <= low || guess >= high {
			guess = (low + high) / 2
		}
		switch w := b.words.at(guess); {
		case w < word:
			low, guess = guess, guess+reach
		case w > word:
			high, guess = guess, guess-reach
		default:
			return guess, true
		}
	}
	return 0, false
}

// rank counts the entries whose keys sort before bound, which may be any bytes.
func (b *block) rank(bound []byte) int {
	if b.slots == nil {
		var buf [intKeySize]byte
		return b.start(sort.Search(b.keys, func(k int) bool {
			return bytes.Compare(appendWordKey(buf[:0], b.words.at(k)), bound) >= 0
		}))
	}
	rest, ok := bytes.CutPrefix(bound, b.prefix)
	switch {
	case ok:
		return b.start(sort.Search(b.keys, func(k int) bool { return bytes.Compare(b.rest(k), rest) >= 0 }))
	case bytes.Compare(bound, b.prefix) < 0:
		return 0
	}
	return b.entries
}
