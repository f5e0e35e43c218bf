package value

type (
	// LabelID identifies a label, and the partition of nodes first created with it.
	// Partition 0 holds nodes created without a label.
	LabelID uint16
	// TypeID identifies an edge type.
	TypeID uint16
	// KeyID identifies a property name.
	KeyID uint32

	// VID identifies a node: its partition above a 48-bit offset. As a Value it is a NODE.
	VID int64
	// EID identifies an edge: its type above a 48-bit offset.
	EID int64
)

// OffsetBits is the width of the offset in a VID or an EID. Storage hands out the low 32 bits.
const OffsetBits = 48

// MakeVID returns the id of a partition's row.
func MakeVID(partition LabelID, offset uint32) VID {
	return VID(partition)<<OffsetBits | VID(offset)
}

// Partition returns the partition that holds the node.
func (v VID) Partition() LabelID { return LabelID(v >> OffsetBits) }

// Offset returns the node's row in its partition.
func (v VID) Offset() uint32 { return uint32(v) }

// MakeEID returns the id of an edge type's row.
func MakeEID(typ TypeID, offset uint32) EID {
	return EID(typ)<<OffsetBits | EID(offset)
}

// Type returns the edge's type.
func (e EID) Type() TypeID { return TypeID(e >> OffsetBits) }

// Offset returns the edge's row among those of its type.
func (e EID) Offset() uint32 { return uint32(e) }
