package bind

import (
	"math/bits"
	"strings"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// staticType holds every kind that an expression can have, and every kind that its elements can
// have if it is a list. An expression is refused only if no value of its type would do.
type staticType struct {
	kinds, elements value.Type
}

// typed is a bound expression. The zero one is absent.
type typed struct {
	expr plan.Expr
	staticType
}

var (
	anyType  = typeOf(value.TypeAny)
	boolType = typeOf(value.TypeBool)
	nodeType = typeOf(value.TypeNode)
	edgeType = typeOf(value.TypeEdge)
	pathType = typeOf(value.TypePath)
)

// typeOf returns the type of those kinds, with nothing known of a list's elements.
func typeOf(kinds value.Type) staticType {
	if kinds&value.TypeList == 0 {
		return staticType{kinds: kinds}
	}
	return staticType{kinds, value.TypeAny}
}

func listOf(element staticType) staticType { return staticType{value.TypeList, element.kinds} }

func (t staticType) element() staticType { return typeOf(t.elements) }

func (t staticType) or(u staticType) staticType {
	return staticType{t.kinds | u.kinds, t.elements | u.elements}
}

func typeOfValue(v value.Value) staticType {
	t := staticType{kinds: value.TypeOf(v)}
	list, _ := value.AsList(v)
	for _, element := range list {
		t.elements |= value.TypeOf(element)
	}
	return t
}

// expect checks that an expression can be of a wanted kind. The message starts with who wants it.
func (b *binder) expect(at located, got staticType, wanted value.Type, who string) {
	if !wanted.Admits(got.kinds) {
		b.invalid(at, "InvalidArgumentType", "%s needs %s, not %s", who, wanted, got.kinds)
	}
}

// samples has a value of each kind, with which to ask package value what an operator gives.
var samples = [...]value.Value{
	value.KindBool: value.Bool(true), value.KindInt: value.Int(1), value.KindFloat: value.Float(1),
	value.KindString: value.String(""), value.KindList: value.List{}, value.KindMap: value.Map{},
	value.KindNode: value.VID(0), value.KindEdge: value.Edge{}, value.KindPath: value.Path{Nodes: []value.VID{0}},
	value.KindDate: value.Date(0), value.KindLocalTime: value.LocalTime(0), value.KindTime: value.Time{},
	value.KindLocalDateTime: value.LocalDateTime{}, value.KindDateTime: value.DateTime{},
	value.KindDuration: value.Duration{}, value.KindPoint: value.Point{}, value.KindPolygon: value.Polygon{},
}

// outcomes holds the kind that an operator gives for each pair of kinds, or none if it fails.
type outcomes [len(samples)][len(samples)]value.Type

func outcomesOf(operator func(a, b value.Value) (value.Value, error)) *outcomes {
	var o outcomes
	for i, a := range samples {
		for j, b := range samples {
			if v, err := operator(a, b); err == nil {
				o[i][j] = value.TypeOf(v)
			}
		}
	}
	return &o
}

func (o *outcomes) result(left, right value.Type) (kinds value.Type) {
	for l := uint32(left); l != 0; l &= l - 1 {
		for r := uint32(right); r != 0; r &= r - 1 {
			kinds |= o[bits.TrailingZeros32(l)][bits.TrailingZeros32(r)]
		}
	}
	return kinds
}

// typeNames holds the types of `IS ::`.
var typeNames = map[string]value.Type{
	"NOTHING": value.TypeNull, "NULL": value.TypeNull, "ANY": value.TypeAny, "ANY VALUE": value.TypeAny,
	"BOOLEAN": value.TypeBool, "BOOL": value.TypeBool, "STRING": value.TypeString, "VARCHAR": value.TypeString,
	"INTEGER": value.TypeInt, "INT": value.TypeInt, "SIGNED INTEGER": value.TypeInt, "FLOAT": value.TypeFloat,
	"DATE": value.TypeDate, "LOCAL TIME": value.TypeLocalTime, "ZONED TIME": value.TypeTime,
	"LOCAL DATETIME": value.TypeLocalDateTime, "ZONED DATETIME": value.TypeDateTime, "DURATION": value.TypeDuration,
	"POINT": value.TypePoint, "POLYGON": value.TypePolygon, "MAP": value.TypeMap, "PATH": value.TypePath,
	"NODE": value.TypeNode, "ANY NODE": value.TypeNode, "VERTEX": value.TypeNode, "ANY VERTEX": value.TypeNode,
	"RELATIONSHIP": value.TypeEdge, "ANY RELATIONSHIP": value.TypeEdge, "EDGE": value.TypeEdge, "ANY EDGE": value.TypeEdge,
	"LIST": value.TypeList,
}

func (b *binder) typeSpecs(types []ast.Type) []plan.TypeSpec {
	var specs []plan.TypeSpec
	for _, t := range types {
		kinds, known := typeNames[t.Name]
		if !known {
			err := problem(t, "UnexpectedSyntax", "unknown type %s", quote(t.Name))
			if strings.Contains(t.Name, "TIME") {
				err.Hint = "use LOCAL TIME, ZONED TIME, LOCAL DATETIME or ZONED DATETIME"
			}
			b.fail(err)
		}
		specs = append(specs, plan.TypeSpec{Type: kinds, Nullable: !t.NotNull && t.Name != "NOTHING", Elements: b.typeSpecs(t.Elements)})
	}
	return specs
}
