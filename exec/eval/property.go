package eval

import (
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func (c *Compiler) property(e *plan.Property, in flow.Layout) Expr {
	a := c.apply([]plan.Expr{e.Of}, in, e.Pos, func(env *function.Env, args []value.Value) (value.Value, error) {
		return field(env, args[0], e.Key)
	})
	a.kernel = (&propertyReader{run: c.Worker.Run, key: flow.Key{Name: e.Key}}).compute
	return a
}

func field(env *function.Env, of value.Value, name string) (value.Value, error) {
	if value.TypeOf(of)&value.TypeEntity != 0 {
		return env.Graph.Property(of, name)
	}
	return value.Field(of, name)
}

type propertyReader struct {
	days  dayCache
	run   *flow.Run
	key   flow.Key
	parts []string
	// stored is the lists that storage gave last.
	stored *batch.Lists
	// fetched keeps the compiler from dropping the loads of fetchDocuments.
	fetched byte
}

func (r *propertyReader) compute(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	of := args[0]
	switch of.Kind {
	case batch.Node, batch.Edge:
		if r.run.AnyDeleted(of) {
			return false, nil
		}
		key, known := r.key.ID(r.run.Snapshot)
		if !known {
			out.Reset(batch.Null, of.N)
			return true, nil
		}
		if out.Lists == r.stored {
			out.Spare = r.stored // apply has taken away any that may still be read
		}
		err := r.run.Snapshot.ReadProperty(key, of, out)
		if out.Spare, r.stored = nil, nil; out.Kind == batch.List {
			r.stored = out.Lists
		}
		if err == nil && out.Kind == batch.Document {
			r.fetched = fetchDocuments(out.Strs)
		}
		return true, err
	case batch.Document:
		r.parts = batch.Resize(r.parts, of.N)
		for i, doc := range of.Strs {
			if r.parts[i] = ""; of.IsNull(i) {
				continue
			}
			part, found := value.DocumentField(doc, r.key.Name)
			if found {
				r.parts[i] = part
			} else if value.DocumentKind(doc) != value.KindMap {
				return false, nil
			}
		}
		return true, loadDocuments(r.parts, out)
	case batch.Composite:
		if of.Holds(value.KindMap) {
			pickField(of, int64(slices.Index(of.Recipe.Keys, r.key.Name)), out)
		}
		return of.Holds(value.KindMap) || of.Holds(value.KindDuration) && durationComponent(of, r.key.Name, out), nil
	case batch.Boxed:
		return value.TypeOf(of.Vals[0])&value.TypeInstant != 0 && calendarFields(of, r.key.Name, out), nil
	case batch.Date, batch.DateTime, batch.LocalDateTime:
		return readComponent(of, r.key.Name, &r.days, out), nil
	default:
		return allNull(args, out), nil
	}
}

// loadDocuments makes out hold stored documents, or parts of them, with "" for null. Objects
// and arrays stay in stored form, so that the next step reads only what it needs.
func loadDocuments(parts []string, out *batch.Vector) error {
	var kinds value.Type
	for i, part := range parts {
		if part != "" {
			kind := value.DocumentKind(part)
			if kinds |= 1 << kind & value.TypeAny; kind == value.KindNull {
				parts[i] = ""
			}
		}
	}
	switch {
	case kinds == value.TypeNull:
		out.Reset(batch.Null, len(parts))
		return nil
	case kinds&^(value.TypeMap|value.TypeList) == 0:
		out.Reset(batch.Document, len(parts))
		copy(out.Strs, parts)
	case kinds == value.TypeString:
		out.Reset(batch.String, len(parts))
		unpack(out.Strs, parts, value.DocumentString)
	case kinds == value.TypeInt:
		out.Reset(batch.Int, len(parts))
		unpack(out.Ints, parts, value.DocumentInt)
	case kinds == value.TypeFloat:
		out.Reset(batch.Float, len(parts))
		unpack(out.Floats, parts, value.DocumentFloat)
	default:
		out.Vals = batch.Resize(out.Vals, len(parts))
		for i, part := range parts {
			var err error
			if out.Vals[i] = nil; part != "" {
				if out.Vals[i], err = value.DecodeDocument(part); err != nil {
					return err
				}
			}
		}
		out.Load(out.Vals)
		return nil
	}
	for i, part := range parts {
		if part == "" {
			out.NullMask()[i] = true
		}
	}
	return nil
}

func unpack[T any](dst []T, parts []string, read func(string) (T, bool)) {
	clear(dst)
	for i, part := range parts {
		if part != "" {
			dst[i], _ = read(part)
		}
	}
}

func (c *Compiler) subscript(e *plan.Subscript, in flow.Layout) Expr {
	if split := splitOf(e.Of); split != nil {
		return c.pickPiece(split, e.Index, in)
	}
	a := c.apply([]plan.Expr{e.Of, e.Index}, in, e.Pos, func(env *function.Env, args []value.Value) (value.Value, error) {
		if name, ok := args[1].(value.String); ok && value.TypeOf(args[0])&value.TypeEntity != 0 {
			return env.Graph.Property(args[0], string(name))
		}
		return value.Index(args[0], args[1])
	})
	reader := &propertyReader{run: c.Worker.Run}
	lists := subscripts{run: c.Worker.Run}
	withFleetingLists(a.args.exprs[0])
	a.kernel = func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		of, index := args[0], args[1]
		switch {
		case lists.pick(of, index, out):
			return true, nil
		case of.Kind == batch.Document && index.Kind == batch.Int && len(index.Nulls) == 0:
			reader.parts = batch.Resize(reader.parts, of.N)
			for i, doc := range of.Strs {
				if reader.parts[i] = ""; of.IsNull(i) {
					continue
				}
				if value.DocumentKind(doc) != value.KindList {
					return false, nil
				}
				if part, found := value.DocumentIndex(doc, index.Ints[i]); found {
					reader.parts[i] = part
				}
			}
			return true, loadDocuments(reader.parts, out)
		case !of.Kind.IsOrdinal() && index.IsText() && isScalar(index):
			if name := index.Str(0); name != reader.key.Name {
				reader.key = flow.Key{Name: strings.Clone(name)}
			}
			return reader.compute(env, args[:1], out)
		}
		return false, nil
	}
	return a
}

func (c *Compiler) slice(e *plan.Slice, in flow.Layout) Expr {
	operands := []plan.Expr{e.Of, e.From, e.To}
	for i, missing := range [...]value.Int{0, math.MaxInt64} {
		if operands[i+1] == nil {
			operands[i+1] = &plan.Literal{Value: missing}
		}
	}
	a := c.apply(operands, in, e.Pos, func(_ *function.Env, args []value.Value) (value.Value, error) {
		return value.Slice(args[0], args[1], args[2])
	})
	a.kernel = new(listKernels).slice
	withFleetingLists(a.args.exprs[0])
	return a
}

// hasLabels without a test is true for any node: a pattern of one bound node asks just that.
func (c *Compiler) hasLabels(e *plan.HasLabels, in flow.Layout) Expr {
	run, test := c.Worker.Run, graph.NewNodeTest(c.Worker.Run, e.Test)
	a := c.apply([]plan.Expr{e.Of}, in, e.Pos, func(env *function.Env, args []value.Value) (value.Value, error) {
		switch of := args[0].(type) {
		case nil:
			return nil, nil
		case value.VID:
			return value.Bool(run.Snapshot.NodeExists(of) && test.Passes(of)), nil
		case value.Edge:
			if e.Test != nil {
				name, err := env.Graph.TypeName(of.ID.Type())
				return value.Bool(e.Test.Holds(name)), err
			}
		}
		return nil, typeError("expected a node, but got the %s %s", args[0].Kind(), value.Brief(args[0]))
	})
	a.kernel = func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		nodes := args[0]
		if nodes.Kind != batch.Node || run.AnyDeleted(nodes) {
			return false, nil
		}
		out.Reset(batch.Bool, nodes.N)
		out.InheritNulls(nodes)
		partition, holds := value.LabelID(0), value.Unknown
		for i, id := range nodes.Ints {
			node := value.VID(id)
			if nodes.IsNull(i) {
				continue
			}
			if node.Partition() != partition {
				partition, holds = node.Partition(), test.Partition(node.Partition())
			}
			out.Bools[i] = holds == value.True || holds == value.Unknown && test.Passes(node)
		}
		return true, nil
	}
	return a
}

func (c *Compiler) isType(e *plan.IsType, in flow.Layout) Expr {
	return c.apply([]plan.Expr{e.Of}, in, 0, func(_ *function.Env, args []value.Value) (value.Value, error) {
		return value.Bool(fitsType(args[0], e.AnyOf)), nil
	})
}

func fitsType(v value.Value, anyOf []plan.TypeSpec) bool {
	return slices.ContainsFunc(anyOf, func(spec plan.TypeSpec) bool {
		if v == nil || spec.Type&value.TypeOf(v) == 0 {
			return v == nil && spec.Nullable
		}
		list, _ := value.AsList(v)
		return len(spec.Elements) == 0 || !slices.ContainsFunc(list, func(x value.Value) bool { return !fitsType(x, spec.Elements) })
	})
}

// stored converts as a declared property does.
func (c *Compiler) stored(e *plan.Stored, in flow.Layout) Expr {
	return c.apply([]plan.Expr{e.Of}, in, 0, func(_ *function.Env, args []value.Value) (value.Value, error) {
		return e.As.Stored(args[0]), nil
	})
}
