package operator

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

const (
	// aloneFor is how long a Parallel works before it starts other goroutines, which a tiny
	// query therefore never pays for.
	aloneFor = 40 * time.Microsecond
	// sharesPerWorker is into how many tasks work is cut for each worker, so that they end together.
	sharesPerWorker = 32
	// batchesPerTask bounds a task, and batchesPerRound the rows that are held to be shared out.
	batchesPerTask  = 8
	batchesPerRound = 128
)

// merger is a stage that holds its rows back, and whose copies on several workers can be made one.
type merger interface {
	stage
	// absorb is called on the first copy for each of the others.
	absorb(other stage) error
}

// taskWatcher is a merger whose copies work together, or that gives its rows the order that they would have on one worker.
type taskWatcher interface {
	// begin is called before each task, with the first copy. Tasks are numbered from 0 in that order.
	begin(first stage, task int)
}

// task is a share of the work: a morsel for one row of the input, or else a range of its rows.
type task struct {
	from, to int
	morsel   morsel
	number   int
}

// lane is one worker's copy of the body.
type lane struct {
	worker *flow.Worker
	chain  *chain
	rows   *flow.Picker
	// deliver takes the chain's output.
	deliver func(*flow.Batch) error
	// read reads the shelf of the stage before, and entry picks from its rows.
	read  reader
	entry *flow.Picker
}

type parallel struct {
	link
	op      *plan.Parallel
	program *Program
	// outer is the layout of the input, and in what the body reads of it.
	outer, in flow.Layout
	live      plan.VarSet
	merges    bool
	// anyOrder lets the lanes pass on their own rows, taking turns. Only a sink without a profile may follow.
	anyOrder bool
	turn     sync.Mutex
	// lanes[0] belongs to the goroutine that pushes. The others are built when first needed.
	lanes []*lane
	used  int
	halt  atomic.Bool

	picker  *flow.Picker
	account *flow.Account
	pending flow.Store
	tasks   []task
	// numbered counts the tasks so far.
	numbered int
	spare    sync.Pool
}

func (c *compiler) parallel(op *plan.Parallel, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	p := &parallel{link: c.link(), op: op, program: c.Program, account: c.account(), used: 1}
	// What these drop of an enclosing row is put back after they have been merged.
	switch last := op.Body[len(op.Body)-1].(type) {
	case *plan.Aggregate:
		live = plan.Defines(last)
	case *plan.Collapse, *plan.Condense:
		live = plan.Reads(last)
	}
	p.picker = flow.NewPicker(in, op.Body.Reads(live))
	p.outer, p.in, p.live = in, p.picker.Layout, live
	first := p.newLane(c)
	first.chain.sink().owner = p
	_, p.merges = first.chain.last().(merger)
	p.lanes = []*lane{first}
	return p, first.chain.out
}

func (p *parallel) newLane(c *compiler) *lane {
	l := &lane{worker: c.worker, rows: flow.NewPicker(p.in, plan.SetOf(p.in...))}
	l.deliver = p.emitInTurn
	l.chain = c.chain(p.op.Body, p.in, p.live, func(b *flow.Batch) error { return l.deliver(b) })
	return l
}

func (p *parallel) emitInTurn(b *flow.Batch) error {
	if p.anyOrder {
		p.turn.Lock()
		defer p.turn.Unlock()
	}
	return p.emit(b)
}

func (p *parallel) Push(b *flow.Batch) error {
	b = p.picker.All(b)
	if first, ok := p.lanes[0].chain.stages[0].(*scan); ok {
		return p.shareScan(first, b)
	}
	if p.pending.GoesBadlyWith(b, p.worker.BatchRows/8) {
		if err := p.sharePending(); err != nil {
			return err
		}
	}
	if p.pending.N == 0 && b.N >= 4*p.worker.BatchRows {
		return p.shareRows(b)
	}
	if err := p.pending.Append(b, p.account); err != nil || p.pending.N < batchesPerRound*p.worker.BatchRows && p.account.Held() < min(8<<20, p.worker.Pool.Limit/8) {
		return err
	}
	return p.sharePending()
}

// taskRows is how many of total rows make a task.
func (p *parallel) taskRows(total int) int {
	size := p.worker.BatchRows
	rows := total/(sharesPerWorker*p.worker.Options.Threads) + 1
	// A task must also be worth what it costs to start each operator on a batch.
	if cost := p.op.Cost; cost > 0 && p.worker.Options.BatchRows == 0 {
		rows = max(rows, int(min(float64(total)*10_000/cost, float64(size))))
	}
	if rows > size {
		rows = min(rows/size, batchesPerTask) * size
	}
	return rows
}

// shareScan shares out the morsels for each row of b, those of several rows together if they are few.
func (p *parallel) shareScan(s *scan, b *flow.Batch) error {
	const enough = 1024
	p.tasks = p.tasks[:0]
	for row := range b.N {
		groups, total := s.groups(b, row), 0
		for _, g := range groups {
			total += int(g.to - g.from)
		}
		size := uint32(p.taskRows(total * b.N))
		for _, g := range groups {
			for g.from < g.to {
				end := g.from + min(size, g.to-g.from)
				p.tasks, g.from = append(p.tasks, task{from: row, morsel: morsel{g.partition, g.from, end}}), end
			}
		}
		if len(p.tasks) < enough && row < b.N-1 {
			continue
		}
		if err := p.share(p.tasks, func(l *lane, t task) error { return l.scan(b, t) }); err != nil {
			return err
		}
		p.tasks = p.tasks[:0]
	}
	return nil
}

func (p *parallel) sharePending() error {
	defer p.account.Release()
	defer p.pending.Rewind()
	return p.shareRows(&p.pending.Batch)
}

func (p *parallel) shareRows(b *flow.Batch) error {
	if b.N == 0 {
		return nil
	}
	return p.share(p.rangeTasks(0, b.N), func(l *lane, t task) error {
		for from := t.from; from < t.to; from += l.worker.BatchRows {
			if err := l.push(l.rows.Range(b, from, min(from+l.worker.BatchRows, t.to))); err != nil {
				return err
			}
		}
		return nil
	})
}

// shareShelf has each lane read its own rows of s.
func (p *parallel) shareShelf(s shelf, from, to int) error {
	return p.share(p.rangeTasks(from, to), func(l *lane, t task) error {
		if l.read == nil {
			l.read, l.entry = s.reader(), flow.NewPicker(p.outer, plan.SetOf(p.in...))
		}
		return s.links().eachBatch(l.worker, l.read, t.from, t.to, func(b *flow.Batch) error { return l.push(l.entry.All(b)) })
	})
}

func (p *parallel) rangeTasks(from, to int) []task {
	size := p.taskRows(to - from)
	for p.tasks = p.tasks[:0]; from < to; from += size {
		p.tasks = append(p.tasks, task{from: from, to: min(from+size, to)})
	}
	return p.tasks
}

func (l *lane) push(b *flow.Batch) error {
	if err := l.worker.Check(); err != nil {
		return err
	}
	return push(l.chain.stages[0], b)
}

func (l *lane) scan(b *flow.Batch, t task) error {
	s := l.chain.stages[0].(*scan)
	if s.profile != nil {
		defer l.worker.Enter(l.worker.Enter(s.profile))
	}
	return s.read(b, t.from, t.morsel)
}

// share runs tasks, alone for as long as that is quick.
func (p *parallel) share(tasks []task, do func(*lane, task) error) error {
	if p.op.Backward && p.merges {
		slices.Reverse(tasks)
	}
	for i := range tasks {
		tasks[i].number = p.numbered
		p.numbered++
	}
	first := p.lanes[0].chain.last()
	before, total := p.numbered-len(tasks), float32(len(tasks))
	defer p.worker.SetProgress(p.worker.SetProgress(0))
	run := func(l *lane, t task) error {
		l.worker.SetProgress(float32(t.number-before+1) / total)
		if watcher, ok := l.chain.last().(taskWatcher); ok {
			watcher.begin(first, t.number)
		}
		return do(l, t)
	}
	patience := aloneFor
	if p.worker.Options.BatchRows != 0 || p.used > 1 || p.isLong(len(tasks)) {
		patience = 0
	}
	for start := time.Now(); len(tasks) == 1 || len(tasks) > 0 && time.Since(start) < patience; tasks = tasks[1:] {
		if err := run(p.lanes[0], tasks[0]); err != nil {
			return err
		}
	}
	if len(tasks) == 0 {
		return nil
	}
	workers := min(p.worker.Options.Threads, len(tasks))
	if !p.merges && !p.anyOrder {
		return p.relayTasks(tasks, run, workers)
	}
	var next atomic.Int64
	return p.together(workers, func(l *lane) error {
		for at := next.Add(1) - 1; at < int64(len(tasks)) && !p.halt.Load(); at = next.Add(1) - 1 {
			// Each lane may come to hold the same groups, so only one goes on when memory is short.
			if err := run(l, tasks[at]); err != nil || l != p.lanes[0] && l.worker.Pool.IsHalfFull() {
				return err
			}
		}
		return nil
	})
}

// isLong reports whether the first of so many tasks is expected to take long. All of them count
// if they must all be run before any row is given.
func (p *parallel) isLong(tasks int) bool {
	if p.merges {
		tasks = 1
	}
	return p.op.Cost > float64(20*aloneFor)*float64(tasks)
}

// together calls work for so many lanes, the first on this goroutine, and waits for them. One
// that fails stops the others.
func (p *parallel) together(lanes int, work func(*lane) error) error {
	for len(p.lanes) < lanes {
		p.lanes = append(p.lanes, nil)
	}
	p.used = max(p.used, lanes)
	p.halt.Store(false)
	return flow.Together(lanes, &p.halt, func(i int) error {
		// Each builds its own, since Go puts what one core allocates side by side, and lanes that
		// shared cache lines would be slower together than one alone.
		if p.lanes[i] == nil {
			p.lanes[i] = p.newLane(p.program.compiler(&flow.Worker{Run: p.worker.Run, Halt: &p.halt, Parent: p.worker}))
		}
		return work(p.lanes[i])
	})
}

func (p *parallel) Finish() error {
	if err := p.sharePending(); err != nil || !p.merges {
		return err
	}
	first := p.lanes[0].chain.last().(merger)
	for _, l := range p.lanes[1:p.used] {
		if err := first.absorb(l.chain.last()); err != nil {
			return err
		}
	}
	return finish(first)
}

func (p *parallel) Reset() {
	for _, l := range p.lanes[:p.used] {
		if l != nil {
			l.chain.reset()
		}
	}
	p.used, p.numbered = 1, 0
	p.pending.Reset()
	p.account.Release()
}
