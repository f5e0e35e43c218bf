package index

import "context"

// merge returns the base with the delta applied. Blocks that the delta does not touch are shared.
func (o *ordered) merge(ctx context.Context, limit int) (*base, error) {
	var changes []*entry
	o.delta.root.ascend(new(bound(nil)), func(e *entry) bool {
		changes = append(changes, e)
		return true
	})
	w := blockWriter{limit: limit}
	for i, e := range o.base.extents {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		n, change := 0, 0
		for ; n < len(changes) && (i+1 == len(o.base.extents) || o.base.extents[i+1].follows(changes[n])); n++ {
			change += changes[n].weight
		}
		// A small remainder joins the next block, so that blocks do not dwindle.
		if n == 0 && (len(w.ids) == 0 || len(w.ids) >= limit/4 || len(w.text) >= maxBlockBytes/4) {
			w.flush()
			w.done = append(w.done, e)
			continue
		}
		b, err := e.block()
		if err != nil {
			return nil, err
		}
		// A block that overflows is cut evenly, which leaves room for the next insertions.
		w.limit = limit
		if total := len(w.ids) + b.entries + change; total > limit {
			w.limit = total/(total/limit+1) + 1
		}
		w.addMerged(b, changes[:n])
		changes = changes[n:]
	}
	for _, e := range changes {
		w.add(e.key, e.id)
	}
	w.flush()
	return newBase(w.done), nil
}

func (e *extent) follows(change *entry) bool {
	return change.compare(&entry{head: head(e.firstKey), key: e.firstKey, id: e.firstID}) < 0
}

func (w *blockWriter) addMerged(b *block, changes []*entry) {
	for e := range b.all {
		for len(changes) > 0 && changes[0].compare(e) < 0 {
			w.add(changes[0].key, changes[0].id)
			changes = changes[1:]
		}
		if len(changes) > 0 && changes[0].compare(e) == 0 {
			changes = changes[1:]
		} else {
			w.add(e.key, e.id)
		}
	}
	for _, e := range changes {
		w.add(e.key, e.id)
	}
}

// all yields the block's entries, in one entry that it reuses.
func (b *block) all(yield func(*entry) bool) {
	var e entry
	for k := range b.keys {
		e.key = b.appendKey(e.key[:0], k)
		e.head = head(e.key)
		for i, end := b.start(k), b.start(k+1); i < end; i++ {
			if e.id = int64(b.ids.at(i)); !yield(&e) {
				return
			}
		}
	}
}

// all yields the entries of a base, up to the first block that cannot be read.
func (b *base) all(yield func(*entry) bool) {
	for _, extent := range b.extents {
		block, err := extent.block()
		if err != nil {
			return
		}
		for e := range block.all {
			if !yield(e) {
				return
			}
		}
	}
}
