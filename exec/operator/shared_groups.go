package operator

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
)

// Merging the workers' own tables costs as much as filling them when most rows are groups of
// their own. Workers that find that to be so sort their rows by hash into piles, one for each of
// some tables that they share. A table takes a pile at a time, and so stays in one core's cache.

// batchesPerPile is how large a pile grows before it goes to its table.
const batchesPerPile = 4

// sharer is a worker's part in that.
type sharer struct {
	// canShare is false without keys, and where a DISTINCT call makes merging costly.
	canShare, sharing bool
	// shared is nil for a worker on its own.
	shared  []sharedTable
	piles   []pile
	waiting *flow.Account
	rows    [][]int32
	hasher  group.Hasher
	part    *flow.Picker
}

// pile is rows for one table. It keeps their hashes, since reading scattered strings again is slow.
type pile struct {
	flow.Store
	hashes []uint64
	bytes  int64
}

func (p *pile) empty() {
	p.Rewind()
	p.hashes, p.bytes = p.hashes[:0], 0
}

type sharedTable struct {
	sync.Mutex
	*group.Aggregator
}

// join lets a share tables with the other copies of lead.
func (a *aggregate) join(lead *aggregate) {
	if !a.canShare {
		return
	}
	if lead.shared == nil {
		lead.shared = make([]sharedTable, 2<<bits.Len(uint(max(a.worker.Options.Threads, 4))))
		for i := range lead.shared {
			lead.shared[i].Aggregator = a.create()
		}
	}
	n := len(lead.shared)
	a.shared, a.piles, a.rows = lead.shared, make([]pile, n), make([][]int32, n)
}

// sortByHash fills rows with those for each table, and returns their hashes.
func (s *sharer) sortByHash(b *flow.Batch, keys int) []uint64 {
	for p := range s.rows {
		s.rows[p] = s.rows[p][:0]
	}
	if b.N == 0 {
		return nil
	}
	hashes := s.hasher.Hash(b.Cols[:keys])
	for row, hash := range hashes {
		p := hash & uint64(len(s.rows)-1)
		s.rows[p] = append(s.rows[p], int32(row))
	}
	return hashes
}

// scatter puts the input on the piles.
func (a *aggregate) scatter() error {
	hashes := a.sortByHash(&a.input, a.keys)
	for p, rows := range a.rows {
		if len(rows) == 0 {
			continue
		}
		pile, before := &a.piles[p], a.waiting.Held()
		if err := pile.Append(a.part.Select(&a.input, rows), a.waiting); err != nil {
			return err
		}
		for _, row := range rows {
			pile.hashes = append(pile.hashes, hashes[row])
		}
		pile.bytes += a.waiting.Held() - before
		if pile.N >= batchesPerPile*a.worker.BatchRows || pile.bytes > a.worker.Pool.Limit/int64(16*len(a.piles)) {
			if err := a.deliverLocked(p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *aggregate) deliverLocked(p int) error {
	a.shared[p].Lock()
	defer a.shared[p].Unlock()
	return a.deliver(p, a)
}

// deliver empties from's pile for a table into it.
func (a *aggregate) deliver(p int, from *aggregate) error {
	pile, table := &from.piles[p], a.shared[p].Aggregator
	for start := 0; start < pile.N; start += a.worker.BatchRows {
		piece := a.part.Range(&pile.Batch, start, min(start+a.worker.BatchRows, pile.N))
		if err := table.Add(a.worker.Env(table.Account()), piece, pile.hashes[start:][:piece.N]); err != nil {
			return err
		}
	}
	if from == a {
		if err := a.waiting.Reserve(-pile.bytes); err != nil {
			return err
		}
	}
	pile.empty()
	return a.worker.Check()
}

// settleShared moves all that the workers hold to the shared tables, if any has turned to those.
// Each table is filled by one worker.
func (p *parallel) settleShared() error {
	copies := make([]*aggregate, p.used)
	for i := range copies {
		var ok bool
		if copies[i], ok = p.lanes[i].chain.last().(*aggregate); !ok {
			return nil
		}
	}
	if !slices.ContainsFunc(copies, func(a *aggregate) bool { return a.sharing }) {
		return nil
	}
	for _, a := range copies {
		a.sortByHash(&flow.Batch{N: a.own.Len(), Cols: a.own.Keys()}, a.keys)
		a.sharing = true
	}
	var next atomic.Int64
	err := p.together(p.used, func(l *lane) error {
		a := l.chain.last().(*aggregate)
		for at := int(next.Add(1) - 1); at < len(a.shared); at = int(next.Add(1) - 1) {
			table := a.shared[at].Aggregator
			for _, from := range copies {
				if err := table.Merge(a.worker.Env(table.Account()), from.own, from.rows[at]); err != nil {
					return err
				}
				if err := a.deliver(at, from); err != nil {
					return err
				}
			}
		}
		return nil
	})
	for _, a := range copies {
		a.own.Reset()
		a.waiting.Release()
	}
	return err
}

func (s *sharer) resetSharing() {
	if !s.sharing {
		return
	}
	for p := range s.shared {
		s.shared[p].Reset()
		s.piles[p].empty()
	}
	s.waiting.Release()
	s.sharing = false
}
