package search

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// arguments reads a call's arguments and options, and keeps the first error. A null option is one
// that was not given.
type arguments struct {
	*procedure.Context
	options value.Map
	err     error
}

func (a *arguments) fail(format string, args ...any) {
	a.failWith(fault.New(fault.Argument, "InvalidArgumentValue", format, args...))
}

func (a *arguments) failWith(err error) {
	if a.err == nil {
		a.err = err
	}
}

// setOptions takes a map of options, or null, whose keys must be among known.
func (a *arguments) setOptions(v value.Value, known ...string) {
	a.options, _ = v.(value.Map)
	a.checkKeys("option", a.options, known)
}

func (a *arguments) checkKeys(what string, given value.Map, known []string) {
	for name := range given {
		if slices.Contains(known, name) {
			continue
		}
		// Of several, name the same one every time.
		name = slices.Min(slices.DeleteFunc(slices.Collect(maps.Keys(given)), func(n string) bool { return slices.Contains(known, n) }))
		err := fault.New(fault.Argument, "InvalidArgumentValue", "unknown %s `%s`", what, name).WithHint("use %s", strings.Join(known, ", "))
		a.failWith(suggest(err, name, known))
		return
	}
}

func suggest(err *fault.Error, word string, known []string) *fault.Error {
	if meant, ok := spelling.Closest(word, known); ok {
		return err.WithHint("did you mean `%s`?", meant)
	}
	return err
}

func (a *arguments) text(name string, v value.Value) string {
	text, ok := v.(value.String)
	if !ok {
		a.fail("`%s` must be a string, not %s", name, value.Brief(v))
	}
	return string(text)
}

// count reads an integer. One beyond what any index holds is cut down, so that it is safe to multiply.
func (a *arguments) count(name string, v value.Value, least int) int {
	n, ok := v.(value.Int)
	if !ok || int64(n) < int64(least) {
		a.fail("`%s` must be an integer of at least %d, not %s", name, least, value.Brief(v))
	}
	return int(min(n, math.MaxInt32))
}

func (a *arguments) countOption(name string, least, otherwise int) int {
	if v := a.options[name]; v != nil {
		return a.count(name, v, least)
	}
	return otherwise
}

func (a *arguments) numberOption(name string, otherwise float64) float64 {
	switch v := a.options[name].(type) {
	case nil:
		return otherwise
	case value.Int:
		return float64(v)
	case value.Float:
		if !math.IsNaN(float64(v)) {
			return float64(v)
		}
	}
	a.fail("`%s` must be a number, not %s", name, value.Brief(a.options[name]))
	return otherwise
}

func (a *arguments) boolOption(name string) bool {
	on, ok := a.options[name].(value.Bool)
	if !ok && a.options[name] != nil {
		a.fail("`%s` must be true or false, not %s", name, value.Brief(a.options[name]))
	}
	return bool(on)
}

// among reads a list of nodes or of their ids, and gives nil without that option.
func (a *arguments) among() *idset.Set {
	if a.options["among"] == nil {
		return nil
	}
	list, ok := value.AsList(a.options["among"])
	if !ok {
		a.fail("`among` must be a list of nodes, not %s", value.Brief(a.options["among"]))
	}
	ids := make([]int64, 0, len(list))
	for i, element := range list {
		switch element := element.(type) {
		case nil:
		case value.VID:
			ids = append(ids, int64(element))
		case value.Int:
			if id := value.VID(element); id == value.MakeVID(id.Partition(), id.Offset()) && id >= 0 && a.Snapshot.NodeExists(id) {
				ids = append(ids, int64(id))
			}
		default:
			a.fail("element %d of `among` must be a node or its id, not %s", i, value.Brief(element))
			return nil
		}
	}
	set := new(idset.Set)
	set.Add(ids...)
	return set
}

// label reads a label's name. It gives 0, with a warning, for one that no query can see.
func (a *arguments) label(v value.Value) value.LabelID {
	name, catalog := a.text("label", v), a.Snapshot.Catalog()
	id, ok := catalog.LabelID(name)
	if !ok || slices.Contains(catalog.HiddenLabels(), id) {
		a.Unknown(plan.LabelName, name)
		return 0
	}
	return id
}

// key reads a property's name. It gives 0, with a warning, for one that nothing has.
func (a *arguments) key(name string, v value.Value) value.KeyID {
	property := a.text(name, v)
	id, ok := a.Snapshot.Catalog().KeyID(property)
	if !ok {
		a.Unknown(plan.KeyName, property)
	}
	return id
}

// keys reads one property's name or a list of them, less those that nothing has.
func (a *arguments) keys(name string, v value.Value) (keys []value.KeyID) {
	names, ok := value.AsList(v)
	if !ok {
		names = value.List{v}
	} else if len(names) == 0 {
		a.fail("`%s` must name at least one property", name)
	}
	for _, property := range names {
		if key := a.key(name, property); key != 0 && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// index reads the name of an index of a kind.
func (a *arguments) index(v value.Value, kind schema.IndexKind) *schema.Index {
	name, catalog := a.text("indexName", v), a.Snapshot.Catalog()
	def := catalog.Index(name)
	if def == nil || def.Kind != kind {
		var names []string
		for _, other := range catalog.Indexes() {
			if other.Kind == kind {
				names = append(names, other.Name)
			}
		}
		err := fault.New(fault.Procedure, "", "there is no %s index named `%s`", kind, name).WithHint("SHOW INDEXES lists them")
		a.failWith(suggest(err, name, names))
	}
	return def
}
