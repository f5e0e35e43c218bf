package operator

import (
	"sync"

	"github.com/uniq-db/uniq/exec/flow"
)

// batchesAhead is how far a worker may run ahead of whoever reads its rows.
const batchesAhead = 8

// parcel is a copy of some of a worker's rows, on its way to the goroutine that pushes.
type parcel struct {
	flow.Store
	account *flow.Account
}

// relayTasks has workers run the tasks while this goroutine passes their rows on, task by task.
func (p *parallel) relayTasks(tasks []task, run func(*lane, task) error, workers int) error {
	// A worker takes the next task and queues a channel for its rows in one step.
	var taking sync.Mutex
	queue, stop := make(chan chan *parcel, 2*workers), make(chan struct{})
	var stopping sync.Once
	total := len(tasks)
	take := func() (t task, rows chan *parcel) {
		taking.Lock()
		defer taking.Unlock()
		if len(tasks) == 0 {
			return task{}, nil
		}
		t, rows, tasks = tasks[0], make(chan *parcel, batchesAhead), tasks[1:]
		select {
		case queue <- rows:
			return t, rows
		case <-stop:
			return task{}, nil
		}
	}
	return p.together(workers+1, func(l *lane) (err error) {
		finished := false
		defer func() {
			if !finished || err != nil {
				stopping.Do(func() { close(stop) })
			}
		}()
		if l == p.lanes[0] {
			err = p.passOn(queue, total, stop)
		}
		for l != p.lanes[0] && err == nil {
			t, rows := take()
			if rows == nil {
				break
			}
			err = p.produce(l, func() error { return run(l, t) }, rows, stop)
		}
		finished = true
		return err
	})
}

// produce runs a task, and closes rows only if it succeeds.
func (p *parallel) produce(l *lane, run func() error, rows chan<- *parcel, stop <-chan struct{}) error {
	var filling *parcel
	send := func() error {
		select {
		case rows <- filling:
			filling = nil
			return nil
		case <-stop:
			return flow.ErrStopped
		}
	}
	l.deliver = func(out *flow.Batch) error {
		if filling != nil && filling.GoesBadlyWith(out, p.worker.BatchRows/256) {
			if err := send(); err != nil {
				return err
			}
		}
		if filling == nil {
			if filling, _ = p.spare.Get().(*parcel); filling == nil {
				filling = &parcel{account: p.worker.NewAccount(p.profile)}
			}
		}
		if err := filling.Append(out, filling.account); err != nil || 2*filling.N < p.worker.BatchRows {
			return err
		}
		return send()
	}
	err := run()
	if err == nil && filling != nil {
		err = send()
	}
	if err == nil {
		close(rows)
	}
	return err
}

func (p *parallel) passOn(queue <-chan chan *parcel, tasks int, stop <-chan struct{}) error {
	var rows chan *parcel
	for tasks > 0 {
		next := queue
		if rows != nil {
			next = nil
		}
		select {
		case <-stop:
			return flow.ErrStopped
		case rows = <-next:
		case arrived, open := <-rows:
			if !open {
				rows, tasks = nil, tasks-1
				continue
			}
			if err := p.emit(&arrived.Batch); err != nil {
				return err
			}
			arrived.Rewind()
			arrived.account.Release()
			p.spare.Put(arrived)
		}
	}
	return nil
}
