package operator

import (
	"errors"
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

// task is a share of the work: a morsel for one row of the input, or else a range of its rows.
type task struct {
	from, to int
	morsel   morsel
}

// lane is one worker's copy of the body.
type lane struct {
	worker *flow.Worker
	chain  *chain
	rows   *flow.Picker
	// deliver takes the chain's output.
	deliver func(*flow.Batch) error
}

type parallel struct {
	link
	op      *plan.Parallel
	program *Program
	in      flow.Layout
	live    plan.VarSet
	merges  bool
	// lanes[0] belongs to the goroutine that pushes. The others are built when first needed.
	lanes []*lane
	used  int
	halt  atomic.Bool

	picker  *flow.Picker
	account *flow.Account
	pending flow.Store
	tasks   []task
	spare   sync.Pool
}

func (c *compiler) parallel(op *plan.Parallel, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	p := &parallel{link: c.link(), op: op, program: c.Program, account: c.account(), used: 1}
	p.picker = flow.NewPicker(in, op.Body.Reads(live))
	p.in, p.live = p.picker.Layout, live
	p.addLane(c)
	p.lanes[0].deliver = p.emit
	return p, p.lanes[0].chain.out
}

func (p *parallel) addLane(c *compiler) {
	l := &lane{worker: c.worker, rows: flow.NewPicker(p.in, plan.SetOf(p.in...))}
	l.chain = c.chain(p.op.Body, p.in, p.live, func(b *flow.Batch) error { return l.deliver(b) })
	p.lanes = append(p.lanes, l)
	_, p.merges = l.chain.last().(merger)
	if a, ok := l.chain.last().(*aggregate); ok {
		a.join(p.lanes[0].chain.last().(*aggregate))
	}
}

func (p *parallel) Push(b *flow.Batch) error {
	b = p.picker.All(b)
	if first, ok := p.lanes[0].chain.stages[0].(*scan); ok {
		for row := range b.N {
			if err := p.share(b, p.scanTasks(first.groups(b, row), row)); err != nil {
				return err
			}
		}
		return nil
	}
	if p.pending.N == 0 && b.N >= 4*p.worker.BatchRows {
		return p.shareRows(b)
	}
	if err := p.pending.Append(b, p.account); err != nil || p.pending.N < batchesPerRound*p.worker.BatchRows && p.account.Held() < 8<<20 {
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

func (p *parallel) scanTasks(groups []morsel, row int) []task {
	total := 0
	for _, g := range groups {
		total += int(g.to - g.from)
	}
	size := uint32(p.taskRows(total))
	p.tasks = p.tasks[:0]
	for _, g := range groups {
		for g.from < g.to {
			end := g.from + min(size, g.to-g.from)
			p.tasks, g.from = append(p.tasks, task{from: row, morsel: morsel{g.partition, g.from, end}}), end
		}
	}
	return p.tasks
}

func (p *parallel) sharePending() error {
	defer p.account.Release()
	defer p.pending.Rewind()
	return p.shareRows(&p.pending.Batch)
}

func (p *parallel) shareRows(b *flow.Batch) error {
	total := b.N
	size := min(p.taskRows(total), p.worker.BatchRows)
	p.tasks = p.tasks[:0]
	for from := 0; from < total; from += size {
		p.tasks = append(p.tasks, task{from: from, to: min(from+size, total)})
	}
	return p.share(b, p.tasks)
}

func (l *lane) run(b *flow.Batch, t task) error {
	first := l.chain.stages[0]
	s, ok := first.(*scan)
	if !ok {
		if err := l.worker.Check(); err != nil {
			return err
		}
		return push(first, l.rows.Range(b, t.from, t.to))
	}
	if s.profile != nil {
		defer l.worker.Enter(l.worker.Enter(s.profile))
	}
	return s.read(b, t.from, t.morsel)
}

// share runs tasks, alone for as long as that is quick.
func (p *parallel) share(b *flow.Batch, tasks []task) error {
	patience := aloneFor
	if p.worker.Options.BatchRows != 0 || p.used > 1 || p.merges && p.op.Cost > float64(20*aloneFor) {
		patience = 0
	}
	for start := time.Now(); len(tasks) == 1 || len(tasks) > 0 && time.Since(start) < patience; tasks = tasks[1:] {
		if err := p.lanes[0].run(b, tasks[0]); err != nil {
			return err
		}
	}
	if len(tasks) == 0 {
		return nil
	}
	workers := min(p.worker.Options.Threads, len(tasks))
	if !p.merges {
		return p.relayTasks(b, tasks, workers)
	}
	var next atomic.Int64
	return p.together(workers, func(l *lane) error {
		for at := next.Add(1) - 1; at < int64(len(tasks)) && !p.halt.Load(); at = next.Add(1) - 1 {
			if err := l.run(b, tasks[at]); err != nil {
				return err
			}
		}
		return nil
	})
}

// together calls work for so many lanes, the first on this goroutine, and waits for them. One
// that fails stops the others.
func (p *parallel) together(lanes int, work func(*lane) error) error {
	for len(p.lanes) < lanes {
		p.addLane(p.program.compiler(&flow.Worker{Run: p.worker.Run, Halt: &p.halt, Parent: p.worker}))
	}
	p.used = max(p.used, lanes)
	p.halt.Store(false)
	errs := make([]error, lanes)
	attempt := func(i int) {
		if errs[i] = flow.Guard(func() error { return work(p.lanes[i]) }); errs[i] != nil {
			p.halt.Store(true)
		}
	}
	var running sync.WaitGroup
	for i := 1; i < lanes; i++ {
		running.Go(func() { attempt(i) })
	}
	attempt(0)
	running.Wait()
	var first error
	for _, err := range errs {
		if first == nil || err != nil && errors.Is(first, flow.ErrStopped) {
			first = err
		}
	}
	return first
}

func (p *parallel) Finish() error {
	if err := p.sharePending(); err != nil || !p.merges {
		return err
	}
	first := p.lanes[0].chain.last().(merger)
	if err := p.settleShared(); err != nil {
		return err
	}
	for _, l := range p.lanes[1:p.used] {
		if err := first.absorb(l.chain.last()); err != nil {
			return err
		}
	}
	return finish(first)
}

func (p *parallel) Reset() {
	for _, l := range p.lanes[:p.used] {
		l.chain.reset()
	}
	p.used = 1
	p.pending.Reset()
	p.account.Release()
}
