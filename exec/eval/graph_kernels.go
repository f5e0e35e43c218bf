package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func entityID(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Node && v.Kind != batch.Edge {
		return false, nil
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	copy(out.Ints, v.Ints)
	return true, nil
}

func edgeEnds(targets bool) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if v.Kind != batch.Edge || len(v.Src) == 0 {
			return false, nil
		}
		out.Reset(batch.Node, v.N)
		if out.InheritNulls(v); targets {
			copy(out.Ints, v.Dst)
		} else {
			copy(out.Ints, v.Src)
		}
		return true, nil
	}
}

// typeNamer is type(), as codes in a dictionary of all the edge types.
type typeNamer struct {
	run     *flow.Run
	catalog *schema.Catalog
	names   *batch.Dictionary
	// codes is indexed by type.
	codes []uint16
}

func (t *typeNamer) compute(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Edge {
		return false, nil
	}
	if catalog := t.run.Snapshot.Catalog(); catalog != t.catalog {
		t.catalog, t.names, t.codes = catalog, &batch.Dictionary{}, nil
		for code, typ := range catalog.Types() {
			t.names.Values = append(t.names.Values, catalog.TypeName(typ))
			t.codes = append(append(t.codes, make([]uint16, int(typ)-len(t.codes))...), uint16(code))
		}
	}
	out.Reset(batch.Dict, v.N)
	out.Dict = t.names
	out.InheritNulls(v)
	for i, id := range v.Ints {
		if typ := value.EID(id).Type(); int(typ) < len(t.codes) {
			out.Codes[i] = t.codes[typ]
		} else {
			return false, nil // only a null can be such
		}
	}
	return true, nil
}

// areReadTogether reports whether v has enough nodes or edges to be read together, and they all still exist.
func areReadTogether(run *flow.Run, v *batch.Vector) bool {
	return (v.Kind == batch.Node || v.Kind == batch.Edge) && v.N >= min(64, run.BatchRows) && len(v.Nulls) == 0 && !run.AnyDeleted(v)
}
