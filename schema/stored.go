package schema

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// The stored form is file format. It is the three tables of names (labels, edge types, keys)
// and then storedDeclarations as JSON. A table is a count, and for each name its id, its length
// and its bytes, in ascending order of id; all numbers are unsigned varints.
type storedDeclarations struct {
	Definitions []*Definition `json:"definitions,omitempty"`
	Constraints []*Constraint `json:"constraints,omitempty"`
	Indexes     []storedIndex `json:"indexes,omitempty"`
	Metadata    Metadata      `json:"metadata,omitzero"`
	LastIndexID uint32        `json:"last_index_id,omitempty"`
	Extra       storedMap     `json:"extra,omitempty"`
}

type storedIndex struct {
	Index
	StoredOptions storedMap `json:"options,omitempty"`
}

// storedMap is written in the form of value.AppendBinary, since JSON would lose types.
type storedMap value.Map

func (m storedMap) MarshalJSON() ([]byte, error) {
	return json.Marshal(value.AppendBinary(nil, value.Map(m)))
}

func (m *storedMap) UnmarshalJSON(text []byte) error {
	var data []byte
	if err := json.Unmarshal(text, &data); err != nil {
		return err
	}
	v, _, err := value.DecodeBinary(data)
	decoded, _ := v.(value.Map)
	*m = storedMap(decoded)
	return err
}

// Encode returns the stored form of the catalog.
func (c *Catalog) Encode() ([]byte, error) {
	d := c.declared
	stored := storedDeclarations{d.definitions, d.constraints, nil, d.metadata, d.lastIndexID, storedMap(d.metadata.Extra)}
	for _, x := range d.indexes {
		stored.Indexes = append(stored.Indexes, storedIndex{*x, storedMap(x.Options)})
	}
	text, err := json.Marshal(stored)
	if err != nil {
		return nil, fault.New(fault.Internal, "", "cannot encode the catalog: %w", err)
	}
	return append(c.keys.appendTo(c.types.appendTo(c.labels.appendTo(nil))), text...), nil
}

func (n *names[ID]) appendTo(dst []byte) []byte {
	ids := n.ids()
	dst = binary.AppendUvarint(dst, uint64(len(ids)))
	for _, id := range ids {
		name := n.slot(id).name
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(id)), uint64(len(name)))
		dst = append(dst, name...)
	}
	return dst
}

// Decode reads what Encode wrote. The catalog keeps no reference to data.
func Decode(data []byte) (*Catalog, error) {
	c, err := decode(data)
	if err != nil {
		return nil, fault.New(fault.Corrupt, "", "the catalog is damaged: %v", err)
	}
	return c, nil
}

func decode(data []byte) (*Catalog, error) {
	c := New()
	// Key ids have no gaps, so the size of the data bounds them.
	maxKey := min(len(data), math.MaxInt32)
	if !c.labels.read(&data, MaxID) || !c.types.read(&data, MaxID) || !c.keys.read(&data, maxKey) {
		return nil, errors.New("a table of names is malformed")
	}
	var stored storedDeclarations
	if err := json.Unmarshal(data, &stored); err != nil {
		return nil, err
	}
	if slices.Contains(stored.Definitions, nil) || slices.Contains(stored.Constraints, nil) {
		return nil, errors.New("a declaration is missing")
	}
	d := c.declared
	d.definitions, d.constraints, d.metadata, d.lastIndexID = stored.Definitions, stored.Constraints, stored.Metadata, stored.LastIndexID
	d.metadata.Extra = value.Map(stored.Extra)
	for _, s := range stored.Indexes {
		s.Options = value.Map(s.StoredOptions)
		d.indexes = append(d.indexes, &s.Index)
	}
	return c.resolve()
}

func (n *names[ID]) read(data *[]byte, limit int) bool {
	ok := true
	number := func(limit int) int {
		x, size := binary.Uvarint(*data)
		if size <= 0 || x > uint64(limit) {
			ok = false
			return 0
		}
		*data = (*data)[size:]
		return int(x)
	}
	count := number(len(*data))
	n.settled = make(map[string]ID, count)
	for range count {
		id, length := number(limit), number(len(*data))
		if !ok || id < max(n.end, 1) || length > len(*data) {
			return false
		}
		name := string((*data)[:length])
		*data = (*data)[length:]
		n.settled[name] = ID(id)
		n.place(name, ID(id))
	}
	return ok && len(n.settled) == count
}
