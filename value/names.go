package value

import "strings"

var kindNames = [kindCount]string{
	KindNull: "NULL", KindBool: "BOOLEAN", KindInt: "INTEGER", KindFloat: "FLOAT", KindString: "STRING",
	KindList: "LIST", KindMap: "MAP", KindNode: "NODE", KindEdge: "RELATIONSHIP", KindPath: "PATH",
	KindDate: "DATE", KindLocalTime: "LOCAL TIME", KindTime: "ZONED TIME",
	KindLocalDateTime: "LOCAL DATETIME", KindDateTime: "ZONED DATETIME", KindDuration: "DURATION",
	KindPoint: "POINT", KindPolygon: "POLYGON",
}

// String returns the kind's name in Cypher.
func (k Kind) String() string {
	if k >= kindCount {
		return "UNKNOWN"
	}
	return kindNames[k]
}

// String returns the type as Cypher writes it, such as "INTEGER | FLOAT".
func (t Type) String() string {
	switch t {
	case TypeNull:
		return "NULL"
	case TypeAny:
		return "ANY"
	}
	var names []string
	for k := KindBool; k < kindCount; k++ {
		if t&(1<<k) != 0 {
			names = append(names, k.String())
		}
	}
	return strings.Join(names, " | ")
}
