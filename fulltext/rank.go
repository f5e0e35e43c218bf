package fulltext

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/topk"
)

const (
	// window is the number of documents over which one set of bounds holds.
	window = 4096
	// rounding widens a bound by more than adding in another order can change a sum.
	rounding = 1 + 1e-12
)

// scorer follows one clause through one layer.
type scorer struct {
	cursor
	need   need
	weight float64
	// bound is the most that the clause scores in the window, and below the sum of the bounds of
	// the scorers before it in the ranker's order.
	bound, below float64
	// ahead is the first block that may reach into the window.
	ahead int
	// score is what the clause gives the document being judged.
	score float64
}

// ranker finds the best documents by block-max MaxScore (Turtle and Flood, 1995; Ding and Suel,
// 2011). In each window, the clauses whose bounds together cannot reach the k-th best score so far
// only follow: the others lead to the documents worth judging.
type ranker struct {
	job     fanout.Job
	query   *Query
	formula formula
	// best is keyed by negated score.
	best topk.List

	layer   *layer
	scorers []scorer
	// order has the clauses that score, lowest bound first.
	order []*scorer
}

func (r *ranker) rank(l *layer, scorers []scorer) error {
	r.layer, r.scorers, r.order = l, scorers, r.order[:0]
	postings := 0
	for i := range scorers {
		switch s := &scorers[i]; {
		case s.total == 0 && s.need == required:
			return nil
		case s.total > 0 && s.need != excluded:
			r.order, postings = append(r.order, s), postings+s.total
		}
	}
	if r.query.Among != nil && 16*r.query.Among.Len() < postings {
		r.rankAmong()
		return nil
	}
	for from := uint32(0); int(from) < len(l.ids); from += window {
		if err := r.job.Err(); err != nil {
			return err
		}
		r.rankWindow(from, from+window)
	}
	return nil
}

// rankAmong judges each node of a short list.
func (r *ranker) rankAmong() {
	for id := range r.query.Among.All() {
		if doc, ok := slices.BinarySearch(r.layer.ids, id); ok {
			for _, s := range r.order {
				r.measure(s, uint32(doc), r.layer.length(uint32(doc), r.query.Fields))
			}
			r.offer(uint32(doc))
		}
	}
}

func (r *ranker) rankWindow(from, to uint32) {
	for _, s := range r.order {
		r.bind(s, from, to)
	}
	slices.SortFunc(r.order, func(a, b *scorer) int { return cmp.Compare(a.bound, b.bound) })
	wanted, following, sum := -r.best.Last().Key, 0, 0.0
	for _, s := range r.order {
		s.below, sum = sum, sum+s.bound
		if s.score = 0; sum == 0 || sum*rounding < wanted {
			following++
		}
	}
	followers, leaders := r.order[:following], r.order[following:]
	doc := uint32(noDocument)
	for _, s := range leaders {
		s.seek(from)
		doc = min(doc, s.doc)
	}
	for doc < to {
		length, score, next := r.layer.length(doc, r.query.Fields), 0.0, uint32(noDocument)
		for _, s := range leaders {
			if s.score = 0; s.doc == doc {
				s.score = s.weight * r.formula.saturation(s.count(), length)
				score += s.score
				s.next()
			}
			next = min(next, s.doc)
		}
		i := following - 1
		for ; i >= 0 && (score+followers[i].below+followers[i].bound)*rounding >= wanted; i-- {
			score += r.measure(followers[i], doc, length)
		}
		if i < 0 && score*rounding >= wanted {
			r.offer(doc)
			wanted = -r.best.Last().Key
		}
		doc = next
	}
}

// bind sets a scorer's bound for a window.
func (r *ranker) bind(s *scorer, from, to uint32) {
	for s.ahead < len(s.blocks) && s.blocks[s.ahead].last < from {
		s.ahead++
	}
	// Within the block that is decoded anyway, the cursor shows whether the window has a document at all.
	if s.ahead == s.current {
		s.seek(from)
	}
	s.bound = 0
	for b := s.ahead; b < len(s.blocks) && s.doc < to; b++ {
		if s.bound = max(s.bound, s.weight*s.peak(b, &r.formula)); s.blocks[b].last >= to-1 {
			break
		}
	}
}

func (r *ranker) measure(s *scorer, doc, length uint32) float64 {
	if s.score = 0; s.seek(doc) {
		s.score = s.weight * r.formula.saturation(s.count(), length)
	}
	return s.score
}

// offer adds up a document's score in the query's order, so that equal documents get equal bits.
func (r *ranker) offer(doc uint32) {
	id, score := r.layer.ids[doc], 0.0
	if r.query.Among != nil && !r.query.Among.Has(id) || r.layer.isDead(doc) {
		return
	}
	for i := range r.scorers {
		s := &r.scorers[i]
		if s.need == excluded && s.seek(doc) || s.need == required && s.score == 0 {
			return
		}
		score += s.score
	}
	if score > 0 {
		r.best.Offer(id, -score)
	}
}
