package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// documentKernel makes a kernel for a function whose first operands are a document and a path.
// It takes the batches that have stored documents and one path.
func documentKernel(run func(env *function.Env, docs *batch.Vector, path *jsonpath.Path, out *batch.Vector) error) kernel {
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		docs, text := args[0], args[1]
		if docs.Kind != batch.Document || !text.IsText() || !isScalar(text) {
			return false, nil
		}
		path, err := env.Path(text.Str(0))
		if err != nil {
			return false, err
		}
		return true, run(env, docs, path, out)
	}
}

func allMatches(env *function.Env, docs *batch.Vector, path *jsonpath.Path, out *batch.Vector) (err error) {
	out.Vals = batch.Resize(out.Vals, docs.N)
	for i, doc := range docs.Strs {
		if out.Vals[i] = nil; !docs.IsNull(i) {
			if out.Vals[i], err = function.JSONPath(env, doc, path); err != nil {
				return err
			}
		}
	}
	out.Load(out.Vals)
	return nil
}

// firstMatches holds the first match in each document of a batch, with "" for none.
type firstMatches []string

func (m *firstMatches) find(env *function.Env, docs *batch.Vector, path *jsonpath.Path) error {
	*m = batch.Resize(*m, docs.N)
	matches := *m
	clear(matches)
	for i, doc := range docs.Strs {
		if docs.IsNull(i) {
			continue
		}
		err := path.Each(doc, env.Check, func(match string) bool {
			matches[i] = match
			return false
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *firstMatches) values(env *function.Env, docs *batch.Vector, path *jsonpath.Path, out *batch.Vector) error {
	if err := m.find(env, docs, path); err != nil {
		return err
	}
	return loadDocuments(*m, out)
}

func (m *firstMatches) exist(env *function.Env, docs *batch.Vector, path *jsonpath.Path, out *batch.Vector) error {
	err := m.find(env, docs, path)
	out.Reset(batch.Bool, docs.N)
	out.InheritNulls(docs)
	for i, match := range *m {
		out.Bools[i] = match != ""
	}
	return err
}

// needle is the left side of IN, compared with parts of documents as they are stored.
type needle struct {
	value  value.Value
	text   string
	isText bool
	// found is the outcome so far for the list in hand.
	found value.Ternary
	err   error
}

func (n *needle) start(x *batch.Vector, row int) {
	n.found = value.False
	switch {
	case row > 0 && x.Const:
	case x.IsText() && !x.IsNull(row):
		n.text, n.isText = x.Str(row), true
	default:
		n.value, n.isText = x.Get(row), false
	}
}

// test takes in one more element, and reports whether to go on.
func (n *needle) test(element string) bool {
	text, isText := value.DocumentString(element)
	integer, isInt := n.value.(value.Int)
	equal := value.False
	if other, ok := value.DocumentInt(element); ok && !n.isText && isInt {
		equal = value.TernaryOf(other == int64(integer))
	} else if n.isText && isText {
		equal = value.TernaryOf(text == n.text)
	} else if n.isText && value.DocumentKind(element) == value.KindNull {
		equal = value.Unknown
	} else if !n.isText {
		var v value.Value
		v, n.err = value.DecodeDocument(element)
		equal = value.Equal(n.value, v)
	}
	n.found = n.found.Or(equal)
	return n.found != value.True && n.err == nil
}

// searchDocuments computes x IN list for each document, of which each shows the list to n.test.
func searchDocuments(x, docs, out *batch.Vector, each func(n *needle, doc string) error) error {
	out.Reset(batch.Bool, docs.N)
	out.InheritNulls(docs)
	var n needle
	for i, doc := range docs.Strs {
		if n.start(x, i); docs.IsNull(i) {
			continue
		}
		if err := each(&n, doc); err != nil {
			return err
		}
		if out.Bools[i] = n.found == value.True; n.found == value.Unknown {
			out.NullMask()[i] = true
		}
		if n.err != nil {
			return n.err
		}
	}
	return nil
}

// inArrays is the kernel of IN for lists that are stored documents.
func inArrays(x, lists, out *batch.Vector) (bool, error) {
	for i, doc := range lists.Strs {
		if !lists.IsNull(i) && value.DocumentKind(doc) != value.KindList {
			return false, nil
		}
	}
	return true, searchDocuments(x, lists, out, func(n *needle, doc string) error {
		for i := range value.DocumentLen(doc) {
			if !n.test(value.DocumentChild(doc, i)) {
				break
			}
		}
		return nil
	})
}

// inMatches compiles `x IN json_path(doc, path)` so that no list is built.
func (c *Compiler) inMatches(x plan.Expr, call *plan.Call, in flow.Layout, pos fault.Pos) Expr {
	matches := c.Scalar(call.Func).Call
	a := c.apply([]plan.Expr{call.Args[0], call.Args[1], x}, in, pos, func(env *function.Env, args []value.Value) (value.Value, error) {
		list, err := matches(env, args[:2])
		if err != nil {
			return nil, err
		}
		found, err := value.In(args[2], list)
		return found.Value(), err
	})
	a.kernel = documentKernel(func(env *function.Env, docs *batch.Vector, path *jsonpath.Path, out *batch.Vector) error {
		return searchDocuments(a.args.Vectors[2], docs, out, func(n *needle, doc string) error { return path.Each(doc, env.Check, n.test) })
	})
	return a
}

// fetchDocuments brings the start of each document into the cache. These loads overlap, whereas
// following a path would wait for one line after another.
func fetchDocuments(docs []string) (sum byte) {
	const line, most = 64, 384
	for _, doc := range docs {
		for at := 0; at < min(len(doc), most); at += line {
			sum += doc[at]
		}
	}
	return sum
}
