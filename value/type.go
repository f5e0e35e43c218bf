package value

// Type is the set of kinds that an expression may have, apart from null, which any may be.
type Type uint32

// Single kinds, and the unions that signatures use.
const (
	TypeNull          Type = 0
	TypeBool          Type = 1 << KindBool
	TypeInt           Type = 1 << KindInt
	TypeFloat         Type = 1 << KindFloat
	TypeString        Type = 1 << KindString
	TypeList          Type = 1 << KindList
	TypeMap           Type = 1 << KindMap
	TypeNode          Type = 1 << KindNode
	TypeEdge          Type = 1 << KindEdge
	TypePath          Type = 1 << KindPath
	TypeDate          Type = 1 << KindDate
	TypeLocalTime     Type = 1 << KindLocalTime
	TypeTime          Type = 1 << KindTime
	TypeLocalDateTime Type = 1 << KindLocalDateTime
	TypeDateTime      Type = 1 << KindDateTime
	TypeDuration      Type = 1 << KindDuration
	TypePoint         Type = 1 << KindPoint
	TypePolygon       Type = 1 << KindPolygon

	TypeNumber  = TypeInt | TypeFloat
	TypeEntity  = TypeNode | TypeEdge
	TypeInstant = TypeDate | TypeLocalTime | TypeTime | TypeLocalDateTime | TypeDateTime

	TypeAny Type = 1<<kindCount - 2
)

// TypeOf returns the type that holds v alone.
func TypeOf(v Value) Type { return 1 << KindOf(v) & TypeAny }

// Admits reports whether an expression of type u can ever stand where t is wanted.
func (t Type) Admits(u Type) bool { return u == TypeNull || t&u != 0 }
