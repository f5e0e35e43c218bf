package storage

import (
	"context"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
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
	labels []value.LabelID
	first  value.VID
	chunks chunkBuilder
	// out takes the chunks once they are too many to hold. The first stored of them are in it.
	out    *dataWriter
	stored int
	err    error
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
		ctx: ctx, tx: tx, labels: slices.Clone(labels), first: value.MakeVID(partition, end),
		chunks: chunkBuilder{shift: tx.view.shift, next: uint64(end)},
	}, nil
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
	columns, err := l.tx.admitColumns(l.tx.watchLabels(l.labels), n, columns)
	if err != nil {
		return err
	}
	if err := l.chunks.add(n, columns); err != nil {
		return err
	}
	if l.chunks.heapBytes <= l.tx.limit/4 {
		return nil
	}
	if l.out == nil {
		l.out = l.tx.newSpill()
	}
	for l.chunks.heapBytes = 0; l.stored < len(l.chunks.built); l.stored++ {
		built := &l.chunks.built[l.stored]
		if built.base, err = propertyLayout.store(l.out, built.base); err != nil {
			return err
		}
	}
	return nil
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
	if err := l.chunks.flush(); err != nil {
		return err
	}
	if l.out != nil {
		if err := l.out.seal(); err != nil {
			return err
		}
	}
	tx.dropRecord()
	t := tx.view.editTable(tx.epoch, false, uint32(partition))
	if _, err := t.claim(n); err != nil {
		return err
	}
	for i, label := range l.labels {
		if !slices.Contains(l.labels[:i], label) && label != partition {
			t.labels.Edit(tx.epoch, uint32(label)).addRange(tx.epoch, t.shift, l.first.Offset(), t.end)
		}
	}
	if err := tx.installChunks(t, l.chunks.built); err != nil {
		return err
	}
	if l.out != nil {
		tx.adoptFiles()
	}
	if tx.watchLabels(l.labels).guard != nil {
		tx.touchedNodes = slices.Grow(tx.touchedNodes, n)
		for i := range value.VID(n) {
			tx.touchedNodes = append(tx.touchedNodes, l.first+i)
		}
	}
	if err := tx.indexLoaded(l.ctx, nodeEntity(l.first), n); err != nil {
		return err
	}
	return tx.wrote()
}
