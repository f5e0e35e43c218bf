package fulltext

import (
	"encoding/binary"
	"math"
	"slices"
)

// A term's postings list the documents that hold it, in order. All numbers are unsigned varints:
//
//	postings  the number of documents, then a block for each blockSize of them
//	block     its last document, less the last of the block before
//	          the number of impacts, then each as a count and a length
//	          the size in bytes of entries, and of places
//	          entries: for each document, twice its distance from the one before, plus one if a count
//	          follows. A count that is left out is 1.
//	          places: for each document, count differences from the place before
//
// A place is a word's position times the number of fields, plus its field. The impacts are the
// (count, length) pairs of the block's documents that no other beats in both, so one of them has the
// block's highest score whatever the collection's statistics are.
const blockSize = 128

// noDocument is where a cursor stands after its last document.
const noDocument = math.MaxUint32

// posting is a term's occurrences in one document, with their places encoded.
type posting struct {
	doc, count uint32
	places     []byte
}

type impact struct{ count, length uint32 }

// postingsWriter is memory for encoding postings.
type postingsWriter struct {
	entries, places []byte
	impacts         []impact
}

// append encodes postings, which must be in order of document.
func (w *postingsWriter) append(dst []byte, postings []posting, length func(doc uint32) uint32) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(postings)))
	var last uint32
	for block := range slices.Chunk(postings, blockSize) {
		w.entries, w.places, w.impacts = w.entries[:0], w.places[:0], w.impacts[:0]
		dst = binary.AppendUvarint(dst, uint64(block[len(block)-1].doc-last))
		for _, p := range block {
			if gap := uint64(p.doc-last) << 1; p.count == 1 {
				w.entries = binary.AppendUvarint(w.entries, gap)
			} else {
				w.entries = binary.AppendUvarint(binary.AppendUvarint(w.entries, gap|1), uint64(p.count))
			}
			last, w.places = p.doc, append(w.places, p.places...)
			w.addImpact(impact{p.count, length(p.doc)})
		}
		dst = binary.AppendUvarint(dst, uint64(len(w.impacts)))
		for _, i := range w.impacts {
			dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(i.count)), uint64(i.length))
		}
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(len(w.entries))), uint64(len(w.places)))
		dst = append(append(dst, w.entries...), w.places...)
	}
	return dst
}

func (w *postingsWriter) addImpact(added impact) {
	for _, i := range w.impacts {
		if i.count >= added.count && i.length <= added.length {
			return
		}
	}
	beaten := func(i impact) bool { return added.count >= i.count && added.length <= i.length }
	w.impacts = append(slices.DeleteFunc(w.impacts, beaten), added)
}

// uvarint reads the number at data[at], and returns where the next begins.
func uvarint(data []byte, at int) (uint32, int) {
	var n uint32
	for shift := 0; ; shift += 7 {
		b := data[at]
		n |= uint32(b&0x7f) << shift
		if at++; b < 0x80 {
			return n, at
		}
	}
}

// block locates a block's parts in the postings.
type block struct {
	last                     uint32
	impacts, entries, places int
}

// cursor steps through postings, and decodes only the blocks that it stops in.
type cursor struct {
	data   []byte
	total  int
	blocks []block
	// doc is the current document: docs[at] of blocks[current].
	doc          uint32
	current, at  int
	docs, counts [blockSize]uint32
	// The places of docs[placed] begin at data[placesAt].
	placed, placesAt int
}

// open puts the cursor on the first document. Empty data has none.
func (c *cursor) open(data []byte) {
	c.data, c.total, c.blocks = data, 0, c.blocks[:0]
	if len(data) > 0 {
		total, at := uvarint(data, 0)
		c.total = int(total)
		for last := uint32(0); at < len(data); {
			var gap, impacts, entries, places uint32
			gap, at = uvarint(data, at)
			last += gap
			b := block{last: last, impacts: at}
			impacts, at = uvarint(data, at)
			at = skipVarints(data, at, 2*impacts)
			entries, at = uvarint(data, at)
			places, b.entries = uvarint(data, at)
			b.places = b.entries + int(entries)
			c.blocks, at = append(c.blocks, b), b.places+int(places)
		}
	}
	c.load(0)
}

func skipVarints(data []byte, at int, n uint32) int {
	for ; n > 0; at++ {
		n -= uint32(^data[at] >> 7)
	}
	return at
}

func (c *cursor) load(b int) {
	c.current, c.at, c.placed, c.doc = b, 0, 0, noDocument
	if b >= len(c.blocks) {
		return
	}
	var doc uint32
	if b > 0 {
		doc = c.blocks[b-1].last
	}
	data, at := c.data, c.blocks[b].entries
	for i := range min(blockSize, c.total-b*blockSize) {
		var entry uint32
		entry, at = uvarint(data, at)
		doc += entry >> 1
		c.docs[i], c.counts[i] = doc, 1
		if entry&1 != 0 {
			c.counts[i], at = uvarint(data, at)
		}
	}
	c.doc, c.placesAt = c.docs[0], c.blocks[b].places
}

// next moves on by one. The cursor must be on a document.
func (c *cursor) next() {
	if c.doc == c.blocks[c.current].last {
		c.load(c.current + 1)
		return
	}
	c.at++
	c.doc = c.docs[c.at]
}

// seek moves on to the first document from doc on, and reports whether that is doc.
func (c *cursor) seek(doc uint32) bool {
	if c.doc < doc {
		if b := c.current; c.blocks[b].last < doc {
			for b < len(c.blocks) && c.blocks[b].last < doc {
				b++
			}
			c.load(b)
		}
		for c.doc < doc {
			c.at++
			c.doc = c.docs[c.at]
		}
	}
	return c.doc == doc
}

func (c *cursor) count() uint32 { return c.counts[c.at] }

// encodedPlaces returns the places in the current document as they are stored.
func (c *cursor) encodedPlaces() []byte {
	for ; c.placed < c.at; c.placed++ {
		c.placesAt = skipVarints(c.data, c.placesAt, c.counts[c.placed])
	}
	return c.data[c.placesAt:skipVarints(c.data, c.placesAt, c.count())]
}

// places appends the places in the current document, in order.
func (c *cursor) places(dst []uint32) []uint32 {
	var place, gap uint32
	for encoded, at := c.encodedPlaces(), 0; at < len(encoded); {
		gap, at = uvarint(encoded, at)
		place += gap
		dst = append(dst, place)
	}
	return dst
}

// peak returns the highest saturation of any document in a block.
func (c *cursor) peak(b int, f *formula) (peak float64) {
	impacts, at := uvarint(c.data, c.blocks[b].impacts)
	for range impacts {
		var i impact
		i.count, at = uvarint(c.data, at)
		i.length, at = uvarint(c.data, at)
		peak = max(peak, f.saturation(i.count, i.length))
	}
	return peak
}
