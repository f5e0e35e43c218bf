package index

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"
)

// entry is one key and id. In a delta, weight is 1 for an entry that the base lacks and -1 for
// one that the base has but the index no longer does.
type entry struct {
	head   uint64
	key    []byte
	id     int64
	weight int
}

func (e *entry) compare(o *entry) int {
	if e.head != o.head {
		return cmp.Compare(e.head, o.head)
	}
	if c := bytes.Compare(e.key, o.key); c != 0 {
		return c
	}
	return cmp.Compare(e.id, o.id)
}

// bound returns what sorts just before all entries whose keys are not below key.
func bound(key []byte) entry { return entry{head: head(key), key: key, id: -1} }

// fanout trades the depth of a delta against the bytes that a one-row statement copies.
const fanout = 32

// delta is a copy-on-write B+ tree of the changes to a base. It is not rebalanced as it shrinks,
// since the next checkpoint replaces it.
type delta struct {
	root *node
	// owner marks the nodes that this delta made, and so may change.
	owner *byte
}

// node is a leaf, or has children, in which case entries[i] is a lower bound of children[i+1].
type node struct {
	owner    *byte
	weight   int
	entries  []entry
	children []*node
}

func (d *delta) fork() delta { return delta{root: d.root} }

func (d *delta) weight() int {
	if d.root == nil {
		return 0
	}
	return d.root.weight
}

// search counts the node's entries that are not above e.
func (n *node) search(e *entry) int {
	// Every few heads are read first, without a branch, so that their cache misses overlap.
	const stride = 4
	low, high := 0, len(n.entries)
	for i := stride - 1; i < len(n.entries); i += stride {
		_, below := bits.Sub64(n.entries[i].head, e.head, 0)
		low += stride * int(below)
	}
	if end := low + stride - 1; end < high && n.entries[end].head > e.head {
		high = end
	}
	for low < high {
		mid := int(uint(low+high) / 2)
		if at := &n.entries[mid]; at.head < e.head || at.head == e.head && at.compare(e) <= 0 {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// add records that an entry came or went, which cancels the opposite record.
func (d *delta) add(key []byte, id int64, weight int) {
	if d.owner == nil {
		d.owner = new(byte)
	}
	if d.root == nil {
		d.root = &node{owner: d.owner}
	}
	d.root = d.own(d.root)
	d.insert(d.root, &entry{head(key), slices.Clone(key), id, weight})
	switch {
	case d.root.empty():
		d.root = nil
	case len(d.root.entries) > fanout:
		d.root = &node{owner: d.owner, weight: d.root.weight, children: []*node{d.root}}
		d.root.split(0)
	}
}

func (n *node) empty() bool { return len(n.entries) == 0 && len(n.children) == 0 }

func (d *delta) own(n *node) *node {
	if n.owner == d.owner {
		return n
	}
	entries := append(make([]entry, 0, len(n.entries)+1), n.entries...)
	return &node{d.owner, n.weight, entries, slices.Clone(n.children)}
}

func (d *delta) insert(n *node, e *entry) {
	n.weight += e.weight
	i := n.search(e)
	if n.children == nil {
		if i > 0 && n.entries[i-1].compare(e) == 0 {
			n.entries = slices.Delete(n.entries, i-1, i)
		} else {
			n.entries = slices.Insert(n.entries, i, *e)
		}
		return
	}
	child := d.own(n.children[i])
	n.children[i] = child
	d.insert(child, e)
	switch {
	case len(child.entries) > fanout:
		n.split(i)
	case child.empty():
		n.children = slices.Delete(n.children, i, i+1)
		if len(n.entries) > 0 {
			n.entries = slices.Delete(n.entries, max(i-1, 0), max(i, 1))
		}
	}
}

// split halves the i-th child, which has the same owner.
func (n *node) split(i int) {
	left := n.children[i]
	half := len(left.entries) / 2
	separator := left.entries[half]
	right := &node{owner: n.owner, entries: make([]entry, 0, fanout+1)}
	if left.children == nil {
		right.entries = append(right.entries, left.entries[half:]...)
	} else {
		right.entries = append(right.entries, left.entries[half+1:]...)
		right.children = slices.Clone(left.children[half+1:])
		left.children = left.children[:half+1]
	}
	left.entries = left.entries[:half]
	right.weight = right.weightBefore(len(right.entries) + min(len(right.children), 1))
	left.weight -= right.weight
	n.entries = slices.Insert(n.entries, i, separator)
	n.children = slices.Insert(n.children, i+1, right)
}

// weightBefore sums the first i children, or the first i entries of a leaf.
func (n *node) weightBefore(i int) (sum int) {
	for j := range i {
		if n.children == nil {
			sum += n.entries[j].weight
		} else {
			sum += n.children[j].weight
		}
	}
	return sum
}

// rank sums the weights of the entries whose keys sort before key.
func (d *delta) rank(key []byte) (sum int) {
	e := bound(key)
	for n := d.root; n != nil; {
		i := n.search(&e)
		sum += n.weightBefore(i)
		if n.children == nil {
			break
		}
		n = n.children[i]
	}
	return sum
}

// ascend visits the entries above from, in order, until visit returns false.
func (n *node) ascend(from *entry, visit func(*entry) bool) bool {
	if n == nil {
		return true
	}
	i := n.search(from)
	if n.children == nil {
		for ; i < len(n.entries); i++ {
			if !visit(&n.entries[i]) {
				return false
			}
		}
		return true
	}
	for _, child := range n.children[i:] {
		if !child.ascend(from, visit) {
			return false
		}
	}
	return true
}

// descend visits the entries that are not above from, in reverse, until visit returns false.
func (n *node) descend(from *entry, visit func(*entry) bool) bool {
	if n == nil {
		return true
	}
	i := n.search(from)
	if n.children == nil {
		for i--; i >= 0; i-- {
			if !visit(&n.entries[i]) {
				return false
			}
		}
		return true
	}
	for _, child := range slices.Backward(n.children[:i+1]) {
		if !child.descend(from, visit) {
			return false
		}
	}
	return true
}
