package storage

import (
	"context"
	"fmt"
	"io"
	"maps"
	"reflect"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const copyIndexKind schema.IndexKind = "copy"

// copyIndex is a copy of one property, which insists on hearing of every change.
type copyIndex struct {
	def    *schema.Index
	values map[int64]string
	// name is a part that later versions keep, as real indexes keep theirs.
	name *Part
}

func init() {
	RegisterIndexKind(copyIndexKind, IndexKind{Build: buildCopyIndex, Open: openCopyIndex})
}

func labelIndex(label value.LabelID) *schema.Index { return &schema.Index{Label: label} }

func encodeFirst(values []value.Value) string {
	if len(values) == 0 {
		return ""
	}
	return string(value.AppendBinary(nil, values[0]))
}

func buildCopyIndex(_ context.Context, s *Snapshot, def *schema.Index) (Index, error) {
	x := &copyIndex{def: def, values: map[int64]string{}}
	visit := func(ids *batch.Vector) error {
		for i, id := range ids.Ints {
			if v := must(s.Property(ids.Get(i), def.Keys[0])); v != nil {
				x.values[id] = encodeFirst([]value.Value{v})
			}
		}
		return nil
	}
	if def.Type != 0 {
		return x, s.EachEdgeBatch(def.Type, visit)
	}
	return x, s.EachNodeBatch(def.Label, visit)
}

func openCopyIndex(def *schema.Index, parts []*Part) (Index, error) {
	x := &copyIndex{def: def, values: map[int64]string{}, name: parts[0]}
	for d := (decoder{data: must(parts[1].Bytes())}); len(d.data) != 0; {
		id := d.int64()
		x.values[id] = string(d.bytes())
	}
	return x, nil
}

func (x *copyIndex) Fork() Index { return &copyIndex{x.def, maps.Clone(x.values), x.name} }

func (x *copyIndex) Apply(c Change) error {
	if x.values[c.ID] != encodeFirst(c.Old) {
		return fmt.Errorf("%x had %q, not %v", c.ID, x.values[c.ID], c.Old)
	}
	if x.values[c.ID] = encodeFirst(c.New); len(c.New) == 0 {
		delete(x.values, c.ID)
	}
	return nil
}

func (x *copyIndex) Settle(context.Context, *Snapshot) error { return nil }

func (x *copyIndex) Save(_ context.Context, _ *Snapshot, w *PartWriter) error {
	write := func(data []byte) error {
		return w.Write(func(out io.Writer) error {
			_, err := out.Write(data)
			return err
		})
	}
	var err error
	if x.name != nil {
		err = w.Keep(x.name)
	} else {
		err = write([]byte(x.def.Name))
	}
	if err != nil {
		return err
	}
	var data []byte
	for id, v := range x.values {
		data = appendBytes(appendNumbers(data, uint64(id)), v)
	}
	return write(data)
}

func (x *copyIndex) Check(ctx context.Context, s *Snapshot) error {
	if x.name != nil && string(must(x.name.Bytes())) != x.def.Name {
		return fmt.Errorf("%s has lost its first part", x.def.Name)
	}
	if want := must(buildCopyIndex(ctx, s, x.def)).(*copyIndex).values; !reflect.DeepEqual(x.values, want) {
		return fmt.Errorf("%s has %d entries that are not the data's %d", x.def.Name, len(x.values), len(want))
	}
	return nil
}
