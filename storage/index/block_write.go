package index

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// blockWriter cuts a sorted stream of entries into blocks. A stream comes through add alone or
// through addWord alone.
type blockWriter struct {
	// limit is the number of entries at which a block ends.
	limit int
	done  []*extent

	starts, ids []uint64
	// words has the keys that are integers, and text and offsets all that came through add.
	words   []uint64
	text    []byte
	offsets []uint64
	buf     []byte
}

func (w *blockWriter) addWord(word uint64, id int64) {
	if n := len(w.words); n == 0 || w.words[n-1] != word {
		w.words = append(w.words, word)
		w.starts = append(w.starts, uint64(len(w.ids)))
	}
	if w.ids = append(w.ids, uint64(id)); len(w.ids) >= w.limit {
		w.flush()
	}
}

func (w *blockWriter) add(key []byte, id int64) {
	if n := len(w.offsets); n == 0 || !bytes.Equal(w.text[w.offsets[n-1]:], key) {
		if word, ok := wordOfKey(key); ok {
			w.words = append(w.words, word)
		}
		w.offsets = append(w.offsets, uint64(len(w.text)))
		w.text = append(w.text, key...)
		w.starts = append(w.starts, uint64(len(w.ids)))
	}
	if w.ids = append(w.ids, uint64(id)); len(w.ids) >= w.limit || len(w.text) >= maxBlockBytes && len(w.starts) > 1 {
		w.flush()
	}
}

func (w *blockWriter) flush() {
	keys := len(w.starts)
	if keys == 0 {
		return
	}
	e := &extent{firstID: int64(w.ids[0]), entries: len(w.ids), keys: keys}
	w.buf = binary.AppendUvarint(append(w.buf[:0], formWords), uint64(keys))
	w.buf = appendPacked(appendPacked(w.buf, append(w.starts, uint64(len(w.ids)))), w.ids)
	if len(w.words) == keys {
		e.firstKey = appendWordKey(nil, w.words[0])
		w.buf = appendPacked(w.buf, w.words)
	} else {
		w.buf[0] = formBytes
		w.offsets = append(w.offsets, uint64(len(w.text)))
		e.firstKey = slices.Clone(w.key(0))
		w.appendKeys(keys)
	}
	e.data = slices.Clone(w.buf)
	w.done = append(w.done, e)
	w.starts, w.ids, w.words, w.text, w.offsets = w.starts[:0], w.ids[:0], w.words[:0], w.text[:0], w.offsets[:0]
}

func (w *blockWriter) key(k int) []byte { return w.text[w.offsets[k]:w.offsets[k+1]] }

func (w *blockWriter) appendKeys(keys int) {
	first, last := w.key(0), w.key(keys-1)
	shared := 0
	for shared < min(len(first), len(last)) && first[shared] == last[shared] {
		shared++
	}
	restOffsets := make([]uint64, keys+1)
	for k := range restOffsets {
		restOffsets[k] = w.offsets[k] - uint64(k*shared)
	}
	w.buf = appendPacked(appendText(w.buf, first[:shared]), restOffsets)
	count := slotCount(keys)
	slots := make([]byte, slotSize*count)
	for k := range keys {
		rest := w.key(k)[shared:]
		w.buf = append(w.buf, rest...)
		slot, tag := hashRest(rest, count)
		for binary.LittleEndian.Uint16(slots[slotSize*slot:]) != 0 {
			slot = (slot + 1) % count
		}
		binary.LittleEndian.PutUint16(slots[slotSize*slot:], uint16(k+1))
		slots[slotSize*slot+2] = tag
	}
	w.buf = append(w.buf, slots...)
}
