package storage

import (
	"context"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// NodeLoader adds nodes in bulk. They show, to edges too, once it is closed, and nothing else may
// create nodes in its partition until then.
//
// Append may run beside the Append of other loaders and beside the transaction's own calls.
// Close counts as one of those.
type NodeLoader struct {
	ctx    context.Context
	tx     *Tx
	runs   []labelRun
	first  value.VID
	chunks chunkBuilder
	err    error
}

// labelRun is consecutive nodes that have the same labels.
type labelRun struct {
	labels []value.LabelID
	n      int
}

var errLoaderClosed = fault.New(fault.Closed, "", "the loader is closed")

// LoadNodes starts a load of nodes that have the same labels.
func (tx *Tx) LoadNodes(ctx context.Context, labels []value.LabelID) (*NodeLoader, error) {
	if tx.ended {
		return nil, errEnded
	}
	if err := tx.watchLabels(labels).admitNew(); err != nil {
		return nil, err
	}
	partition := partitionOf(labels)
	end := tx.view.table(false, uint32(partition)).end
	return &NodeLoader{
		ctx: ctx, tx: tx, runs: []labelRun{{labels: slices.Clone(labels)}}, first: value.MakeVID(partition, end),
		chunks: chunkBuilder{shift: tx.view.shift, next: uint64(end)},
	}, nil
}

// SetLabels changes the labels of the rows to come. The first must stay the same.
func (l *NodeLoader) SetLabels(labels []value.LabelID) error {
	switch {
	case l.err != nil || slices.Equal(labels, l.runs[len(l.runs)-1].labels):
		return l.err
	case partitionOf(labels) != l.first.Partition():
		return fault.New(fault.Argument, "", "the nodes of one loader must have the same first label")
	}
	err := l.tx.watchLabels(labels).admitNew()
	if err == nil {
		l.runs = append(l.runs, labelRun{labels: slices.Clone(labels)})
	}
	return err
}

// Append copies n rows, which get consecutive ids. Each call may bring other columns, of any kinds.
func (l *NodeLoader) Append(n int, columns []Column) (first value.VID, err error) {
	if l.err == nil {
		first = value.MakeVID(l.first.Partition(), uint32(l.chunks.next))
		l.err = l.append(n, columns)
	}
	return first, l.err
}

func (l *NodeLoader) append(n int, columns []Column) error {
	if err := canceled(l.ctx); err != nil {
		return err
	}
	run := &l.runs[len(l.runs)-1]
	run.n += n
	columns, err := l.tx.admitColumns(l.tx.watchLabels(run.labels), n, columns)
	if err != nil {
		return err
	}
	if err := l.chunks.add(n, columns); err != nil {
		return err
	}
	return l.chunks.spill(l.tx)
}

// Close puts the nodes in the transaction.
func (l *NodeLoader) Close() error {
	err := l.err
	if err == nil {
		err = l.install()
	}
	l.err, l.chunks = errLoaderClosed, chunkBuilder{}
	return err
}

func (l *NodeLoader) install() error {
	tx, partition, n := l.tx, l.first.Partition(), int(l.chunks.next-uint64(l.first.Offset()))
	switch {
	case tx.ended:
		return errEnded
	case n == 0:
		return nil
	case tx.view.table(false, uint32(partition)).end != l.first.Offset():
		return fault.New(fault.Transaction, "", "nodes were created with the same first label while others were being loaded")
	}
	if err := l.chunks.finish(); err != nil {
		return err
	}
	tx.dropRecord()
	t := tx.view.editTable(tx.epoch, false, uint32(partition))
	if _, err := t.claim(n); err != nil {
		return err
	}
	counts := l.installLabels(t)
	if err := tx.installChunks(t, l.chunks.built); err != nil {
		return err
	}
	if l.chunks.out != nil {
		tx.adoptFiles()
	}
	covered := func(def *schema.Index) int { return counts[def.Label] }
	if err := tx.indexLoaded(l.ctx, nodeEntity(l.first), n, covered); err != nil {
		return err
	}
	return tx.wrote()
}

// installLabels also notes the nodes for the guard. It returns how many have each label, and under 0 how many there are.
func (l *NodeLoader) installLabels(t *Table) map[value.LabelID]int {
	tx, first, counts := l.tx, l.first, map[value.LabelID]int{}
	for _, run := range l.runs {
		end := first + value.VID(run.n)
		counts[0] += run.n
		for i, label := range run.labels {
			if run.n == 0 || slices.Contains(run.labels[:i], label) {
				continue
			}
			if counts[label] += run.n; i != 0 {
				t.labels.Edit(tx.epoch, uint32(label)).addRange(tx.epoch, t.shift, first.Offset(), end.Offset())
			}
		}
		if tx.watchLabels(run.labels).guard != nil {
			for tx.touchedNodes = slices.Grow(tx.touchedNodes, run.n); first < end; first++ {
				tx.touchedNodes = append(tx.touchedNodes, first)
			}
		}
		first = end
	}
	return counts
}
