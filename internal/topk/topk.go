// Package topk keeps the best few hits of a search.
//
// It is part of the engine and not offered as API.
package topk

import (
	"cmp"
	"math"
	"slices"
)

// Hit is a node with the number that it is ranked by.
type Hit struct {
	ID  int64
	Key float64
}

// Compare orders hits by key, and equal keys by id, so that ties always fall the same way.
func Compare(a, b Hit) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.ID, b.ID)) }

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
	hit, at := Hit{id, key}, 0
	switch {
	case len(l.heap) < l.k:
		l.heap = append(l.heap, hit)
		for at = len(l.heap) - 1; at > 0 && l.heap[(at-1)/2].before(hit); at = (at - 1) / 2 {
			l.heap[at] = l.heap[(at-1)/2]
		}
	case l.k > 0 && hit.before(l.heap[0]):
		for child := 1; child < len(l.heap); at, child = child, 2*child+1 {
			if child+1 < len(l.heap) && l.heap[child].before(l.heap[child+1]) {
				child++
			}
			if !hit.before(l.heap[child]) {
				break
			}
			l.heap[at] = l.heap[child]
		}
	default:
		return
	}
	l.heap[at] = hit
}

// Sorted returns the hits in order. The list must be Reset before it is used again.
func (l *List) Sorted() []Hit {
	slices.SortFunc(l.heap, Compare)
	return l.heap
}
