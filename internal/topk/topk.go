// Package topk keeps the best few hits of a search.
//
// It is part of the engine and not offered as API.
package topk

import "math"

// Hit is a node with the number that it is ranked by.
type Hit struct {
	ID  int64
	Key float64
}

// before orders hits by key, and equal keys by id, so that ties always fall the same way.
func (h Hit) before(other Hit) bool {
	return h.Key < other.Key || h.Key == other.Key && h.ID < other.ID
}

// List keeps the k hits that sort first. Its memory grows with the hits, whatever k is.
type List struct {
	k int
	// heap has the hit that sorts last at its root.
	heap []Hit
}

// Reset empties the list and sets k.
func (l *List) Reset(k int) { l.k, l.heap = k, l.heap[:0] }

// Last returns the hit that a new one must sort before to be kept.
func (l *List) Last() Hit {
	switch {
	case len(l.heap) < l.k:
		return Hit{Key: math.Inf(1)}
	case l.k == 0:
		return Hit{Key: math.Inf(-1)}
	}
	return l.heap[0]
}

// Offer keeps a hit if it is among the first k so far.
func (l *List) Offer(id int64, key float64) {
	hit := Hit{id, key}
	switch {
	case len(l.heap) < l.k:
		l.heap = append(l.heap, hit)
		at := len(l.heap) - 1
		for ; at > 0 && l.heap[(at-1)/2].before(hit); at = (at - 1) / 2 {
			l.heap[at] = l.heap[(at-1)/2]
		}
		l.heap[at] = hit
	case l.k > 0 && hit.before(l.heap[0]):
		replaceRoot(l.heap, hit)
	}
}

func replaceRoot(heap []Hit, hit Hit) {
	at := 0
	for child := 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child].before(heap[child+1]) {
			child++
		}
		if !hit.before(heap[child]) {
			break
		}
		heap[at] = heap[child]
	}
	heap[at] = hit
}

// Sorted returns the hits in order. The list must be Reset before it is used again.
func (l *List) Sorted() []Hit {
	for end := len(l.heap) - 1; end > 0; end-- {
		hit := l.heap[end]
		l.heap[end] = l.heap[0]
		replaceRoot(l.heap[:end], hit)
	}
	return l.heap
}
