package storage

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// The kinds of log record, and the operations in a commit's. All are file format.
const (
	recordCheckpoint = 0 // a new manifest may follow
	recordCommit     = 1 // the time in 8 bytes, then operations

	commitHeaderBytes = 9

	opLabel       = 1  // id, name
	opType        = 2  // id, name
	opKey         = 3  // id, name
	opCreateNode  = 4  // count, labels, properties
	opCreateEdge  = 5  // type, source, destination, properties
	opSetNode     = 6  // node, key, value
	opSetEdge     = 7  // edge, key, value
	opAddLabel    = 8  // node, label
	opRemoveLabel = 9  // node, label
	opDeleteNode  = 10 // node
	opDeleteEdge  = 11 // edge, source, destination
)

// logOp begins an operation, and reports whether the transaction has a record to put it in.
func (tx *Tx) logOp(op byte) bool {
	if tx.unlogged {
		return false
	}
	if tx.record == nil {
		tx.record = make([]byte, commitHeaderBytes, 128)
	}
	tx.record = append(tx.record, op)
	return true
}

// finishRecord fills in the header.
func (tx *Tx) finishRecord(now int64) []byte {
	tx.record[0] = recordCommit
	binary.LittleEndian.PutUint64(tx.record[1:], uint64(now))
	return tx.record
}

func appendID[ID ~int64](dst []byte, id ID) []byte {
	return appendNumbers(dst, uint64(id)>>value.OffsetBits, uint64(uint32(id)))
}

func appendProperties(dst []byte, props []Property) []byte {
	dst = appendNumbers(dst, uint64(len(props)))
	for _, p := range props {
		dst = value.AppendBinary(appendNumbers(dst, uint64(p.Key)), p.Value)
	}
	return dst
}

func (tx *Tx) logName(op byte, id uint64, name string) {
	if tx.logOp(op) {
		tx.record = appendBytes(appendNumbers(tx.record, id), name)
	}
}

func (tx *Tx) logCreateNode(labels []value.LabelID, props []Property) {
	if tx.logOp(opCreateNode) {
		tx.record = appendNumbers(tx.record, uint64(len(labels)))
		for _, label := range labels {
			tx.record = appendNumbers(tx.record, uint64(label))
		}
		tx.record = appendProperties(tx.record, props)
	}
}

func (tx *Tx) logCreateEdge(edge value.Edge, props []Property) {
	if tx.logOp(opCreateEdge) {
		tx.record = appendNumbers(tx.record, uint64(edge.ID.Type()))
		tx.record = appendProperties(appendID(appendID(tx.record, edge.Src), edge.Dst), props)
	}
}

func (tx *Tx) logSet(e entity, key value.KeyID, v value.Value) {
	op := byte(opSetNode)
	if e.edge {
		op = opSetEdge
	}
	if tx.logOp(op) {
		tx.record = value.AppendBinary(appendNumbers(appendID(tx.record, e.id), uint64(key)), v)
	}
}

func (tx *Tx) logLabel(node value.VID, label value.LabelID, on bool) {
	op := byte(opRemoveLabel)
	if on {
		op = opAddLabel
	}
	if tx.logOp(op) {
		tx.record = appendNumbers(appendID(tx.record, node), uint64(label))
	}
}

func (tx *Tx) logDeleteNode(node value.VID) {
	if tx.logOp(opDeleteNode) {
		tx.record = appendID(tx.record, node)
	}
}

func (tx *Tx) logDeleteEdge(edge value.Edge) {
	if tx.logOp(opDeleteEdge) {
		tx.record = appendID(appendID(appendID(tx.record, edge.ID), edge.Src), edge.Dst)
	}
}

// replayer applies log records to a snapshot. Its transaction belongs to no store.
type replayer struct {
	tx    *Tx
	bytes int64
}

func newReplayer(from *Snapshot) *replayer {
	tx := newTx(nil, from)
	tx.unlogged = true
	return &replayer{tx: tx}
}

// finish returns the new state, which shares the reference of the one that it came from.
func (r *replayer) finish() (*Snapshot, error) {
	if err := r.tx.settleIndexes(context.Background()); err != nil {
		return nil, err
	}
	s := r.tx.view
	s.epoch = r.tx.epoch
	return &s, nil
}

func isCheckpointRecord(record []byte) bool { return len(record) == 1 && record[0] == recordCheckpoint }

func (r *replayer) apply(seq uint64, record []byte) error {
	if isCheckpointRecord(record) {
		return nil
	}
	if len(record) < commitHeaderBytes || record[0] != recordCommit {
		return errors.New("it is of no known kind")
	}
	r.bytes += int64(len(record)) + recordOverhead
	r.tx.view.seq, r.tx.view.modified = seq, int64(binary.LittleEndian.Uint64(record[1:]))
	d := &decoder{data: record[commitHeaderBytes:]}
	for len(d.data) != 0 {
		if err := r.step(d); err != nil {
			d.fail(err)
		}
	}
	return d.err
}

// step replays one operation. If its operands cannot be read, the state is of no more use anyway.
func (r *replayer) step(d *decoder) (err error) {
	tx := r.tx
	switch op := d.take(1)[0]; op {
	case opLabel:
		err = replayName(d, tx.LabelID)
	case opType:
		err = replayName(d, tx.TypeID)
	case opKey:
		err = replayName(d, tx.KeyID)
	case opCreateNode:
		tx.labels = tx.labels[:0]
		for range d.count() {
			tx.labels = append(tx.labels, readNameID[value.LabelID](d, schema.MaxID))
		}
		_, err = tx.createNode(tx.labels, r.properties(d))
	case opCreateEdge:
		typ := readNameID[value.TypeID](d, schema.MaxID)
		_, err = tx.createEdge(typ, value.VID(readID(d)), value.VID(readID(d)), r.properties(d))
	case opSetNode, opSetEdge:
		_, err = tx.setProperty(entity{readID(d), op == opSetEdge}, readNameID[value.KeyID](d, math.MaxUint32), d.value())
	case opAddLabel, opRemoveLabel:
		_, err = tx.setLabel(value.VID(readID(d)), readNameID[value.LabelID](d, schema.MaxID), op == opAddLabel)
	case opDeleteNode:
		_, err = tx.deleteNode(value.VID(readID(d)))
	case opDeleteEdge:
		_, err = tx.deleteEdge(value.Edge{ID: value.EID(readID(d)), Src: value.VID(readID(d)), Dst: value.VID(readID(d))})
	default:
		err = fmt.Errorf("it has the unknown operation %d", op)
	}
	return err
}

func replayName[ID ~uint16 | ~uint32](d *decoder, add func(string) (ID, error)) error {
	want, name := d.uint32(), string(d.bytes())
	id, err := add(name)
	if err == nil && uint32(id) != want {
		return fmt.Errorf("it gives %s the id %d, not %d", value.FormatName(name), want, id)
	}
	return err
}

func readID(d *decoder) int64 {
	return int64(d.number(schema.MaxID)<<value.OffsetBits) | int64(d.uint32())
}

func readNameID[ID ~uint16 | ~uint32](d *decoder, limit uint64) ID {
	id := d.number(limit)
	if id == 0 {
		d.fail(errors.New("it has 0 for the id of a name"))
	}
	return ID(id)
}

func (r *replayer) properties(d *decoder) []Property {
	r.tx.props = r.tx.props[:0]
	for range d.count() {
		r.tx.props = append(r.tx.props, Property{readNameID[value.KeyID](d, math.MaxUint32), d.value()})
	}
	return r.tx.props
}
