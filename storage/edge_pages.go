package storage

import (
	"sync"
	"weak"

	"github.com/uniq-db/uniq/value/batch"
)

// loadedEdge has the offset of the source, at index Outgoing, that of the destination, at index
// Incoming, and a number: first its place in order of arrival, and once it has one its own offset.
type loadedEdge [3]uint32

const (
	edgeNumber      = 2
	loadedEdgeBytes = 12
	pageEdges       = 1 << 10
	// slabPages is how many pages are made at once, at most. They come to four huge pages.
	slabPages = 683
)

// edgePages holds edges in order. Growing never copies them.
type edgePages struct {
	last []loadedEdge
	full [][]loadedEdge
	// before counts the edges in full.
	before int
}

func (p *edgePages) count() int { return p.before + len(p.last) }

// makeRoom turns to a new page if the last is full. It and add are apart so that both are inlined.
func (p *edgePages) makeRoom(pool *pagePool) {
	if len(p.last) == cap(p.last) {
		p.turn(pool)
	}
}

func (p *edgePages) add(src, dst, number uint32) {
	p.last = p.last[:len(p.last)+1]
	edge := &p.last[len(p.last)-1]
	edge[Outgoing], edge[Incoming], edge[edgeNumber] = src, dst, number
}

// turn starts another page. The first few are small, since most lists of a small load stay short.
func (p *edgePages) turn(pool *pagePool) {
	if len(p.last) != 0 {
		p.full, p.before = append(p.full, p.last), p.count()
	}
	if p.before < pageEdges {
		p.last = make([]loadedEdge, 0, max(p.before, 8))
	} else {
		p.last = pool.take()
	}
}

// drain appends the pages to a list, and leaves p empty.
func (p *edgePages) drain(pages [][]loadedEdge) [][]loadedEdge {
	if pages = append(pages, p.full...); cap(p.last) != 0 {
		pages = append(pages, p.last)
	}
	*p = edgePages{}
	return pages
}

// pagePool keeps the pages that have been read, so that dealing edges out takes no more memory
// than holding them.
type pagePool struct {
	mu   sync.Mutex
	free [][]loadedEdge
	made int
	// arenas hold in turn the lists of one wave of sorting, for the loader that is being closed.
	arenas [2][]uint32
}

// pagePool returns the pool of the transaction's loaders, which lasts until the collector finds none open.
func (tx *Tx) pagePool() *pagePool {
	pool := tx.pages.Value()
	if pool == nil {
		pool = &pagePool{}
		tx.pages = weak.Make(pool)
	}
	return pool
}

// take returns an empty page.
func (p *pagePool) take() []loadedEdge {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.free) == 0 {
		n := min(max(p.made, 1), slabPages)
		for slab := batch.Make[loadedEdge](n * pageEdges); len(slab) != 0; slab = slab[pageEdges:] {
			p.free = append(p.free, slab[:0:pageEdges])
		}
		p.made += n
	}
	page := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	return page
}

func (p *pagePool) put(pages ...[]loadedEdge) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, page := range pages {
		if cap(page) == pageEdges {
			p.free = append(p.free, page[:0])
		}
	}
}
