package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// makePoints is point() for maps of just x and y, or latitude and longitude.
func makePoints() kernel {
	var buffers [2][]float64
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if !v.Holds(value.KindMap) || len(v.Fields) != 2 || !isNumeric(&v.Fields[0]) || !isNumeric(&v.Fields[1]) {
			return false, nil
		}
		xs, _ := asFloats(&v.Fields[0], &buffers[0])
		ys, _ := asFloats(&v.Fields[1], &buffers[1])
		srid := value.Cartesian
		if slices.Equal(v.Recipe.Keys, []string{"latitude", "longitude"}) {
			srid, xs, ys = value.WGS84, ys, xs
		} else if !slices.Equal(v.Recipe.Keys, []string{"x", "y"}) {
			return false, nil
		}
		points := make([]value.Point, v.N)
		for i := range points {
			var err error
			if points[i], err = value.NewPoint(srid, xs[i], ys[i], 0); err != nil {
				return false, nil
			}
		}
		boxAll(points, out, v, &v.Fields[0], &v.Fields[1])
		return true, nil
	}
}

// boxAll makes out hold values, which it keeps, and a null wherever one of some typed vectors has one.
func boxAll[T batch.Slabbed](values []T, out *batch.Vector, sources ...*batch.Vector) {
	out.Reset(batch.Boxed, len(values))
	batch.BoxSlab(out.Vals, values)
	for _, v := range sources {
		nullifyWhere(out, v.Nulls)
	}
}
