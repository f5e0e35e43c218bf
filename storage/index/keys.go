package index

import (
	"encoding/binary"
	"math"

	"github.com/uniq-db/uniq/value"
)

// Keys are those of value.AppendKey, joined where an index has several properties.

const (
	signBit = 1 << 63
	// intKeySize is the length of a number's key: its rank, a float, and what an integer has beyond it.
	intKeySize = 11
	// pastKeys, put after a key, sorts after every key that starts with it: no rank is as great.
	pastKeys = 0xFF
)

var (
	numberRank = value.AppendIntKey(nil, 0)[0]
	nullKey    = value.AppendKey(nil, nil)
)

// wordOf maps integers to unsigned words in the same order.
func wordOf(i int64) uint64 { return uint64(i) ^ signBit }

func appendWordKey(dst []byte, word uint64) []byte {
	return value.AppendIntKey(dst, int64(word^signBit))
}

// wordOfKey undoes appendWordKey. It reports false for the key of anything but one integer.
func wordOfKey(key []byte) (uint64, bool) {
	if len(key) != intKeySize || key[0] != numberRank {
		return 0, false
	}
	sortable := binary.BigEndian.Uint64(key[1:])
	if sortable&signBit == 0 {
		sortable = ^sortable
	} else {
		sortable &^= signBit
	}
	i, ok := value.ExactInt(math.Float64frombits(sortable))
	return wordOf(i + int64(binary.BigEndian.Uint16(key[9:]))), ok
}

// head returns the first 8 bytes of key as a number, which orders keys wherever it differs.
func head(key []byte) uint64 {
	if len(key) >= 8 {
		return binary.BigEndian.Uint64(key)
	}
	var word uint64
	for i, b := range key {
		word |= uint64(b) << (56 - 8*i)
	}
	return word
}

// successor turns prefix into the least bytes that sort after all that start with it.
// A prefix starts with a rank, so there always are some.
func successor(prefix []byte) []byte {
	for prefix[len(prefix)-1] == math.MaxUint8 {
		prefix = prefix[:len(prefix)-1]
	}
	prefix[len(prefix)-1]++
	return prefix
}
