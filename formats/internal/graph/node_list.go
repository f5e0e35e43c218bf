package graph

import (
	"slices"

	"github.com/uniq-db/uniq/value"
)

// noNode stands for an unknown node, or one whose row has yet to be stored.
const noNode value.VID = -1

// nodeList has a node for each number of an idTable. The first that are consecutive take no memory.
type nodeList struct {
	first value.VID
	run   int
	rest  []value.VID
}

func (l *nodeList) len() int { return l.run + len(l.rest) }

// at returns noNode for a negative number.
func (l *nodeList) at(number int) value.VID {
	switch {
	case number < 0:
		return noNode
	case number < l.run:
		return l.first + value.VID(number)
	}
	return l.rest[number-l.run]
}

func (l *nodeList) add(node value.VID) {
	if len(l.rest) == cap(l.rest) {
		// Appending alone would copy a long list five times over.
		l.rest = slices.Grow(l.rest, len(l.rest))
	}
	l.rest = append(l.rest, node)
}

// set gives a node to a number that was added with noNode.
func (l *nodeList) set(number int, node value.VID) { l.rest[number-l.run] = node }

// shorten moves into the run the nodes that continue it.
func (l *nodeList) shorten() {
	if l.run == 0 && len(l.rest) != 0 {
		l.first = l.rest[0]
	}
	n := 0
	for n < len(l.rest) && l.rest[n] != noNode && l.rest[n] == l.first+value.VID(l.run+n) {
		n++
	}
	if n != 0 {
		l.run, l.rest = l.run+n, append(l.rest[:0], l.rest[n:]...)
	}
}
