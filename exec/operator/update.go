package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// update acts as if it took one row at a time, since `SET n.x = n.x + 1` must see what earlier rows did.
type update struct {
	writer
	rows    *flow.Picker
	changes []*change
	// independence, if set, lets the operands of many rows be computed together.
	independence *independence
}

func (c *compiler) update(op *plan.Update, in flow.Layout) (stage, flow.Layout) {
	u := &update{writer: c.writer(), rows: flow.NewPicker(in, plan.Reads(op))}
	u.changes, u.independence = c.changes(op.Changes, u.rows.Layout), independenceOf(op.Changes, u.rows.Layout)
	return u, in
}

func (u *update) Push(b *flow.Batch) error {
	for from := 0; from < b.N; from += u.worker.BatchRows {
		to := min(from+u.worker.BatchRows, b.N)
		computed := to-from > 1 && u.independence != nil && u.computeAhead(u.rows.Range(b, from, to))
		for row := from; row < to; row++ {
			var err error
			if computed {
				err = u.writeRow(row - from)
			} else {
				err = applyAll(u.changes, &u.writer, u.rows.Range(b, row, row+1))
			}
			if err != nil {
				return err
			}
		}
	}
	return u.emit(b)
}

// computeAhead reports whether it has computed the operands for all of b. It leaves an error to be met at its row.
func (u *update) computeAhead(b *flow.Batch) bool {
	return u.independence.holdsFor(b) && !u.worker.Pool.IsHalfFull() && !slices.ContainsFunc(u.changes, func(c *change) bool {
		_, err := c.operands.Eval(b)
		return err != nil || u.worker.Pool.IsHalfFull()
	})
}

func (u *update) writeRow(row int) error {
	for _, change := range u.changes {
		if err := change.write(&u.writer, row); err != nil {
			return err
		}
	}
	return nil
}

// change is an item of SET or REMOVE.
type change struct {
	*plan.Change
	// operands are the target, the value, and the key and fields that lead to what is set.
	operands *eval.List
	values   []value.Value
}

func (c *compiler) changes(changes []plan.Change, in flow.Layout) []*change {
	var compiled []*change
	for i := range changes {
		ch := &changes[i]
		operands := []plan.Expr{ch.Target, ch.Value}
		if ch.Value == nil {
			operands[1] = &plan.Literal{}
		}
		if ch.Kind == plan.SetProperty {
			operands = append(append(operands, ch.Key), ch.Fields...)
		}
		compiled = append(compiled, &change{ch, c.exprs.CompileAll(operands, in), make([]value.Value, len(operands))})
	}
	return compiled
}

func applyAll(changes []*change, w *writer, one *flow.Batch) error {
	for _, c := range changes {
		_, err := c.operands.Eval(one)
		if err == nil {
			err = c.write(w, 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// write makes the change for one row of the operands that were last computed.
func (c *change) write(w *writer, row int) (err error) {
	for i, operand := range c.operands.Vectors {
		c.values[i] = operand.Get(row)
	}
	target, path := c.values[0], c.values[2:]
	// In `SET row.node.x = 1`, only the values tell where the node is and the property begins.
	for ; len(path) > 1 && value.TypeOf(target)&(value.TypeMap|value.TypeList) != 0 && err == nil; path = path[1:] {
		target, err = value.Index(target, path[0])
	}
	switch {
	case err != nil || target == nil:
	case value.TypeOf(target)&value.TypeEntity == 0:
		err = typeError("only a node or a relationship can be changed, not the %s %s", target.Kind(), value.Brief(target))
	default:
		if err = w.worker.CheckExists(target); err == nil {
			err = c.applyTo(w, target, c.values[1], path)
		}
	}
	if err != nil {
		return fault.At(err, c.Pos)
	}
	return w.wrote()
}

func (c *change) applyTo(w *writer, target, v value.Value, path []value.Value) error {
	switch c.Kind {
	case plan.SetProperty:
		name, ok := path[0].(value.String)
		if !ok {
			return typeError("a property's name is a string, not %s", value.Brief(path[0]))
		}
		if len(path) > 1 {
			doc, err := w.worker.Env(w.scratch).Graph.Property(target, string(name))
			if err != nil || doc == nil && c.Value == nil {
				return err
			}
			if v, err = withField(doc, path[1:], v, c.Value == nil); err != nil {
				return err
			}
		}
		return w.setProperty(target, string(name), v)
	case plan.ReplaceProperties, plan.MergeProperties:
		return w.setProperties(target, v, c.Kind == plan.ReplaceProperties)
	default:
		return w.setLabels(target, c.Labels, c.Kind == plan.AddLabels)
	}
}

// withField returns a document with one nested field set or removed. Null removes, as it does a property.
func withField(doc value.Value, fields []value.Value, v value.Value, remove bool) (value.Value, error) {
	text := []byte("$")
	for _, field := range fields {
		if value.TypeOf(field)&(value.TypeString|value.TypeInt) == 0 {
			return nil, typeError("a field of a document is named by a string or an integer, not %s", value.Brief(field))
		}
		text = append(value.AppendJSON(append(text, '['), field), ']')
	}
	path, err := jsonpath.Parse(string(text))
	switch {
	case err != nil:
		return nil, err
	case doc == nil && v == nil:
		return nil, nil
	case remove || v == nil:
		doc, err = path.Remove(doc)
	case doc == nil:
		doc, err = path.Set(value.Map{}, v)
	default:
		doc, err = path.Set(doc, v)
	}
	return value.AsDocument(doc), err
}

func (w *writer) setProperty(entity value.Value, name string, v value.Value) error {
	tx := w.worker.Tx
	key, known := tx.View().Catalog().KeyID(name)
	var err error
	if !known {
		if v == nil {
			return nil
		}
		if key, err = tx.KeyID(name); err != nil {
			return err
		}
	}
	had, err := tx.SetProperty(entity, key, v)
	if had || v != nil {
		w.worker.Stats.PropertiesSet++
	}
	return err
}

func (w *writer) setProperties(entity, from value.Value, replace bool) error {
	if from == nil {
		return typeError("expected a map, a node or a relationship to take properties from, but got null")
	}
	env := w.worker.Env(w.scratch)
	entries, err := eval.Entries(env, from)
	if err != nil {
		return err
	}
	var old value.Map
	if replace {
		if old, err = env.Graph.Properties(entity); err != nil {
			return err
		}
	}
	for _, name := range old.Keys() {
		// The id that a file gave an element stays with it, as its VID does.
		if _, kept := entries[name]; !kept && name != "_id" {
			if err := w.setProperty(entity, name, nil); err != nil {
				return err
			}
		}
	}
	for _, name := range entries.Keys() {
		if err := w.setProperty(entity, name, entries[name]); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) setLabels(target value.Value, names []string, add bool) (err error) {
	node, ok := target.(value.VID)
	if !ok {
		return typeError("only a node has labels; a relationship's type cannot change")
	}
	tx, stats := w.worker.Tx, &w.worker.Stats
	for _, name := range names {
		label, known := tx.View().Catalog().LabelID(name)
		changed := false
		if add {
			if label, err = tx.LabelID(name); err == nil {
				changed, err = tx.AddLabel(node, label)
			}
			stats.LabelsAdded += int64(flow.Bit(changed))
		} else if known {
			changed, err = tx.RemoveLabel(node, label)
			stats.LabelsRemoved += int64(flow.Bit(changed))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
