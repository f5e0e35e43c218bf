package columnar

import (
	"math"
	"slices"
	"sync"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// codec stores values from their boxed form, and reads them so. Its name and type are file format.
// Datetimes, durations and lists may also be read unboxed.
type codec struct {
	name string
	typ  arrow.DataType
	// fits reports whether a value comes back exactly.
	fits func(value.Value) bool
	put  func([]value.Value) arrow.ArrayData
	get  func(arrow.Array, int) (value.Value, error)
	// getRun, if set, is get for consecutive slots, with one allocation.
	getRun func(a arrow.Array, from int, dst []value.Value)
}

// codecs lists the codecs by preference. The last fits everything.
var codecs = sync.OnceValue(func() []*codec {
	all := append(temporalCodecs(), pointCodec())
	for _, element := range append(elementCodecs(), all...) {
		all = append(all, listCodec(element))
	}
	return append(all, &codec{
		name: "mixed",
		typ:  arrow.BinaryTypes.LargeBinary,
		fits: func(value.Value) bool { return true },
		put: func(vals []value.Value) arrow.ArrayData {
			var encoded []byte
			offsets := make([]int64, len(vals)+1)
			for i, v := range vals {
				encoded = value.AppendBinary(encoded, v)
				offsets[i+1] = int64(len(encoded))
			}
			return (&builder{slots: len(vals)}).data(arrow.BinaryTypes.LargeBinary, arrow.GetBytes(offsets), slices.Clone(encoded))
		},
		get: func(a arrow.Array, at int) (value.Value, error) {
			v, _, err := value.DecodeBinary(a.(*array.LargeBinary).Value(at))
			return v, err
		},
	})
})

func encodeBoxed(vals []value.Value) (string, arrow.ArrayData) {
	all := codecs()
	c := all[slices.IndexFunc(all, func(c *codec) bool { return c.fitsAll(vals) })]
	return c.name, c.put(vals)
}

func (c *codec) fitsAll(vals []value.Value) bool {
	return !slices.ContainsFunc(vals, func(v value.Value) bool { return !c.fits(v) })
}

func is[V value.Value](v value.Value) bool {
	_, ok := v.(V)
	return ok
}

// scalar makes the codec that stores a V as an Arrow element E. to says whether that is exact.
func scalar[V value.Value, E any](name string, typ arrow.DataType, lay func(arrow.DataType, []E) arrow.ArrayData,
	to func(V) (E, bool), from func(E) V,
) *codec {
	return &codec{
		name: name,
		typ:  typ,
		fits: func(v value.Value) bool {
			x, ok := v.(V)
			if ok {
				_, ok = to(x)
			}
			return ok
		},
		put: func(vals []value.Value) arrow.ArrayData {
			elements := make([]E, len(vals))
			for i, v := range vals {
				elements[i], _ = to(v.(V))
			}
			return lay(typ, elements)
		},
		get: func(a arrow.Array, at int) (value.Value, error) { return from(element[E](a, at)), nil },
	}
}

func element[E any](a arrow.Array, at int) E { return a.(interface{ Value(int) E }).Value(at) }

// elementCodecs serve only inside lists: a column of such values is not boxed.
func elementCodecs() []*codec {
	return []*codec{
		scalar(encodingInt, arrow.PrimitiveTypes.Int64, fixedArray,
			func(v value.Int) (int64, bool) { return int64(v), true }, func(e int64) value.Int { return value.Int(e) }),
		scalar(encodingFloat, arrow.PrimitiveTypes.Float64, fixedArray,
			func(v value.Float) (float64, bool) { return float64(v), true }, func(e float64) value.Float { return value.Float(e) }),
		scalar(encodingString, arrow.BinaryTypes.LargeString, textArray,
			func(v value.String) (string, bool) { return string(v), true }, func(e string) value.String { return value.String(e) }),
		scalar(encodingBool, arrow.FixedWidthTypes.Boolean, flagArray,
			func(v value.Bool) (bool, bool) { return bool(v), true }, func(e bool) value.Bool { return value.Bool(e) }),
		scalar(encodingDate, arrow.FixedWidthTypes.Date32, fixedArray,
			func(v value.Date) (arrow.Date32, bool) { return arrow.Date32(v), v == value.Date(int32(v)) },
			func(e arrow.Date32) value.Date { return value.Date(e) }),
	}
}

const nanosPerSecond = 1_000_000_000

// ticks counts time in units of tick nanoseconds, if that is exact.
func ticks(seconds int64, nanos int32, tick int64) (int64, bool) {
	perSecond := nanosPerSecond / tick
	limit := math.MaxInt64/perSecond - 1
	return seconds*perSecond + int64(nanos)/tick, -limit <= seconds && seconds <= limit && int64(nanos)%tick == 0
}

func fromTicks(n, tick int64) (seconds int64, nanos int32) {
	perSecond := nanosPerSecond / tick
	seconds, rest := n/perSecond, n%perSecond
	if rest < 0 {
		seconds, rest = seconds-1, rest+perSecond
	}
	return seconds, int32(rest * tick)
}

func temporalCodecs() []*codec {
	all := []*codec{
		scalar("localtime", arrow.FixedWidthTypes.Time64ns, fixedArray,
			func(v value.LocalTime) (arrow.Time64, bool) { return arrow.Time64(v), true },
			func(e arrow.Time64) value.LocalTime { return value.LocalTime(e) }),
		scalar("duration", arrow.FixedWidthTypes.MonthDayNanoInterval, fixedArray,
			func(v value.Duration) (arrow.MonthDayNanoInterval, bool) {
				nanos, ok := ticks(v.Seconds, v.Nanos, 1)
				e := arrow.MonthDayNanoInterval{Months: int32(v.Months), Days: int32(v.Days), Nanoseconds: nanos}
				return e, ok && v.Nanos >= 0 && int64(e.Months) == v.Months && int64(e.Days) == v.Days
			},
			durationOf),
	}
	for _, unit := range []arrow.TimeUnit{arrow.Microsecond, arrow.Nanosecond} {
		tick := int64(unit.Multiplier())
		zonedName, zoned := stampEncoding(batch.DateTime, unit)
		localName, local := stampEncoding(batch.LocalDateTime, unit)
		all = append(all,
			scalar(zonedName, zoned, fixedArray,
				func(v value.DateTime) (arrow.Timestamp, bool) {
					n, ok := ticks(v.Seconds, v.Nanos, tick)
					return arrow.Timestamp(n), ok && v.Offset == 0 && v.Zone == ""
				},
				func(e arrow.Timestamp) (v value.DateTime) {
					v.Seconds, v.Nanos = fromTicks(int64(e), tick)
					return v
				}),
			scalar(localName, local, fixedArray,
				func(v value.LocalDateTime) (arrow.Timestamp, bool) {
					n, ok := ticks(v.Seconds, v.Nanos, tick)
					return arrow.Timestamp(n), ok
				},
				func(e arrow.Timestamp) (v value.LocalDateTime) {
					v.Seconds, v.Nanos = fromTicks(int64(e), tick)
					return v
				}))
	}
	i32, i64 := arrow.PrimitiveTypes.Int32, arrow.PrimitiveTypes.Int64
	return append(all,
		record("time", []arrow.Field{{Name: "nanos", Type: i64}, {Name: "offset", Type: i32}},
			func(v *value.Time) []any { return []any{&v.Nanos, &v.Offset} }),
		record("datetime", []arrow.Field{
			{Name: "seconds", Type: i64}, {Name: "nanos", Type: i32},
			{Name: "offset", Type: i32}, {Name: "zone", Type: arrow.BinaryTypes.String},
		}, func(v *value.DateTime) []any { return []any{&v.Seconds, &v.Nanos, &v.Offset, &v.Zone} }))
}

func pointCodec() *codec {
	f64 := arrow.PrimitiveTypes.Float64
	return record("point", []arrow.Field{
		{Name: "srid", Type: arrow.PrimitiveTypes.Int32}, {Name: "x", Type: f64}, {Name: "y", Type: f64}, {Name: "z", Type: f64},
	}, func(v *value.Point) []any { return []any{(*int32)(&v.SRID), &v.X, &v.Y, &v.Z} })
}

// record makes the codec that stores a V as an Arrow struct. places points at the V's fields.
func record[V batch.Slabbed](name string, fields []arrow.Field, places func(*V) []any) *codec {
	typ := arrow.StructOf(fields...)
	return &codec{
		name: name,
		typ:  typ,
		fits: is[V],
		put: func(vals []value.Value) arrow.ArrayData {
			columns := make([]fieldColumn, len(fields))
			for _, v := range vals {
				x := v.(V)
				for i, place := range places(&x) {
					columns[i].add(place)
				}
			}
			children := make([]arrow.ArrayData, len(fields))
			for i := range children {
				children[i] = columns[i].array(fields[i].Type)
			}
			return parentArray(typ, len(vals), children...)
		},
		get: func(a arrow.Array, at int) (value.Value, error) {
			var x V
			readFields(places(&x), a.(*array.Struct), at)
			return x, nil
		},
		getRun: func(a arrow.Array, from int, dst []value.Value) {
			var x V
			slab, parts := make([]V, len(dst)), places(&x)
			for i := range slab {
				readFields(parts, a.(*array.Struct), from+i)
				slab[i] = x
			}
			batch.BoxSlab(dst, slab)
		},
	}
}

func readFields(places []any, records *array.Struct, at int) {
	for i, place := range places {
		switch field := records.Field(i).(type) {
		case *array.Int32:
			*place.(*int32) = field.Value(at)
		case *array.Int64:
			*place.(*int64) = field.Value(at)
		case *array.Float64:
			*place.(*float64) = field.Value(at)
		case *array.String:
			*place.(*string) = field.Value(at)
		}
	}
}

// fieldColumn collects one field of many records, in the slice of its type.
type fieldColumn struct {
	i32  []int32
	i64  []int64
	f64  []float64
	text []string
}

func (c *fieldColumn) add(place any) {
	switch x := place.(type) {
	case *int32:
		c.i32 = append(c.i32, *x)
	case *int64:
		c.i64 = append(c.i64, *x)
	case *float64:
		c.f64 = append(c.f64, *x)
	case *string:
		c.text = append(c.text, *x)
	}
}

func (c *fieldColumn) array(typ arrow.DataType) arrow.ArrayData {
	switch typ.ID() {
	case arrow.INT32:
		return fixedArray(typ, c.i32)
	case arrow.INT64:
		return fixedArray(typ, c.i64)
	case arrow.FLOAT64:
		return fixedArray(typ, c.f64)
	default:
		return textArray(typ, c.text)
	}
}

func listCodec(of *codec) *codec {
	typ := arrow.ListOf(of.typ)
	return &codec{
		name: "list_" + of.name,
		typ:  typ,
		fits: func(v value.Value) bool {
			list, ok := v.(value.List)
			return ok && of.fitsAll(list)
		},
		put: func(vals []value.Value) arrow.ArrayData {
			offsets := make([]int32, len(vals)+1)
			for i, v := range vals {
				offsets[i+1] = offsets[i] + int32(len(v.(value.List)))
			}
			elements := make([]value.Value, 0, offsets[len(vals)])
			for _, v := range vals {
				elements = append(elements, v.(value.List)...)
			}
			return listArray(typ, offsets, of.put(elements))
		},
		get: func(a arrow.Array, at int) (_ value.Value, err error) {
			lists := a.(*array.List)
			from, to := lists.ValueOffsets(at)
			list := make(value.List, to-from)
			for i := 0; i < len(list) && err == nil; i++ {
				list[i], err = of.get(lists.ListValues(), int(from)+i)
			}
			return list, err
		},
	}
}
