package arrowfile

import (
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/endian"
	flatbuffers "github.com/google/flatbuffers/go"
)

// These numbers, and the slots of tables, are from Arrow's Schema.fbs.
const (
	typeInt           = 2
	typeFloat         = 3
	typeBinary        = 4
	typeString        = 5
	typeBool          = 6
	typeDate          = 8
	typeTime          = 9
	typeTimestamp     = 10
	typeInterval      = 11
	typeList          = 12
	typeStruct        = 13
	typeFixedSizeList = 16
	typeLargeBinary   = 19
	typeLargeString   = 20
	typeLargeList     = 21

	precisionSingle  = 1
	precisionDouble  = 2
	unitDay          = 0
	unitMonthDayNano = 2

	// noDefault makes the builder store a slot's value whatever it is.
	noDefault = -1
)

// plainTypes have no parameters.
var plainTypes = map[arrow.Type]byte{
	arrow.BOOL: typeBool, arrow.STRUCT: typeStruct,
	arrow.BINARY: typeBinary, arrow.LARGE_BINARY: typeLargeBinary,
	arrow.STRING: typeString, arrow.LARGE_STRING: typeLargeString,
	arrow.LIST: typeList, arrow.LARGE_LIST: typeLargeList,
}

func schemaTable(b *flatbuffers.Builder, columns []Column) (flatbuffers.UOffsetT, error) {
	fields := make([]arrow.Field, len(columns))
	for i, column := range columns {
		fields[i] = arrow.Field{Name: column.Name, Type: column.Data.DataType(), Nullable: column.Data.NullN() != 0}
	}
	list, err := fieldVector(b, fields)
	if err != nil {
		return 0, err
	}
	b.StartObject(2)
	b.PrependUOffsetTSlot(1, list, 0)
	b.PrependInt16Slot(0, int16(endian.NativeEndian), 0)
	return b.EndObject(), nil
}

func fieldVector(b *flatbuffers.Builder, fields []arrow.Field) (_ flatbuffers.UOffsetT, err error) {
	tables := make([]flatbuffers.UOffsetT, len(fields))
	for i, field := range fields {
		if tables[i], err = fieldTable(b, i, field); err != nil {
			return 0, err
		}
	}
	b.StartVector(flatbuffers.SizeUOffsetT, len(tables), flatbuffers.SizeUOffsetT)
	for _, table := range slices.Backward(tables) {
		b.PrependUOffsetT(table)
	}
	return b.EndVector(len(tables)), nil
}

// fieldTable gives a field's dictionary the field's position as its id.
func fieldTable(b *flatbuffers.Builder, position int, field arrow.Field) (flatbuffers.UOffsetT, error) {
	typ, dictionary := field.Type, flatbuffers.UOffsetT(0)
	if coded, ok := typ.(*arrow.DictionaryType); ok {
		_, index := typeTable(b, coded.IndexType)
		b.StartObject(2)
		b.PrependInt64Slot(0, int64(position), 0)
		b.PrependUOffsetTSlot(1, index, 0)
		typ, dictionary = coded.ValueType, b.EndObject()
	}
	var members []arrow.Field
	if nested, ok := typ.(arrow.NestedType); ok {
		members = nested.Fields()
	}
	children, err := fieldVector(b, members)
	if err != nil {
		return 0, err
	}
	kind, parameters := typeTable(b, typ)
	if kind == 0 {
		return 0, fmt.Errorf("the Arrow type %s cannot be stored", typ)
	}
	name := b.CreateString(field.Name)
	b.StartObject(6)
	b.PrependUOffsetTSlot(0, name, 0)
	b.PrependUOffsetTSlot(3, parameters, 0)
	b.PrependUOffsetTSlot(4, dictionary, 0)
	b.PrependUOffsetTSlot(5, children, 0)
	b.PrependBoolSlot(1, field.Nullable, false)
	b.PrependByteSlot(2, kind, 0)
	return b.EndObject(), nil
}

// typeTable returns the kind 0 for a type that it does not know.
func typeTable(b *flatbuffers.Builder, typ arrow.DataType) (kind byte, table flatbuffers.UOffsetT) {
	var zone flatbuffers.UOffsetT
	if t, ok := typ.(*arrow.TimestampType); ok && t.TimeZone != "" {
		zone = b.CreateString(t.TimeZone)
	}
	b.StartObject(2)
	var unit int16 = noDefault
	switch t := typ.(type) {
	case *arrow.Float32Type:
		kind, unit = typeFloat, precisionSingle
	case *arrow.Float64Type:
		kind, unit = typeFloat, precisionDouble
	case *arrow.Date32Type:
		kind, unit = typeDate, unitDay
	case *arrow.MonthDayNanoIntervalType:
		kind, unit = typeInterval, unitMonthDayNano
	case *arrow.Time64Type:
		kind, unit = typeTime, int16(t.Unit)
		b.PrependInt32Slot(1, int32(t.BitWidth()), noDefault)
	case *arrow.TimestampType:
		kind, unit = typeTimestamp, int16(t.Unit)
		b.PrependUOffsetTSlot(1, zone, 0)
	case *arrow.FixedSizeListType:
		kind = typeFixedSizeList
		b.PrependInt32Slot(0, t.Len(), noDefault)
	default:
		if kind = plainTypes[typ.ID()]; arrow.IsInteger(typ.ID()) {
			kind = typeInt
			b.PrependInt32Slot(0, int32(typ.(arrow.FixedWidthDataType).BitWidth()), noDefault)
			b.PrependBoolSlot(1, arrow.IsSignedInteger(typ.ID()), false)
		}
	}
	b.PrependInt16Slot(0, unit, noDefault)
	return kind, b.EndObject()
}
