package value

import (
	"math"

	"github.com/uniq-db/uniq/internal/fault"
)

// container is the header of a stored array or object.
type container struct {
	doc          string
	width, count int
	// body is where the parts begin.
	body int
}

// open reads the header, and reports false unless doc is a whole container with that tag.
func (c *container) open(doc string, tag byte) bool {
	if len(doc) < 2 || doc[0]&^docWidth != tag {
		return false
	}
	c.doc, c.width = doc, int(doc[0]&docWidth)
	if c.width != 1 && c.width != 2 && c.width != 4 || len(doc) <= c.width {
		return false
	}
	c.count = c.slot(0)
	parts := c.count
	if tag == docObject {
		parts *= 2
	}
	c.body = 1 + c.width*(1+parts)
	return c.body <= len(doc)
}

func (c *container) slot(i int) int {
	if c.width == 1 {
		return int(c.doc[1+i])
	}
	s := c.doc[1+i*c.width:]
	if c.width == 2 {
		return int(s[0]) | int(s[1])<<8
	}
	return int(s[0]) | int(s[1])<<8 | int(s[2])<<16 | int(s[3])<<24
}

func (c *container) part(i int) (string, bool) {
	start, end := c.body, c.body+c.slot(i+1)
	if i > 0 {
		start += c.slot(i)
	}
	if start > end || end > len(c.doc) {
		return "", false
	}
	return c.doc[start:end], true
}

// DocumentField returns the stored member of a stored object. It reports false if there is none.
func DocumentField(doc, key string) (string, bool) {
	var c container
	if !c.open(doc, docObject) {
		return "", false
	}
	for low, high := 0, c.count; low < high; {
		mid := (low + high) / 2
		name, _ := c.part(mid)
		var before bool
		switch {
		case name != "" && key != "" && name[0] != key[0]:
			before = name[0] < key[0]
		case name == key:
			return c.part(c.count + mid)
		default:
			before = name < key
		}
		if before {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return "", false
}

// DocumentIndex returns the stored element of a stored array, counting from the end if i is
// negative. It reports false if there is none.
func DocumentIndex(doc string, i int64) (string, bool) {
	var c container
	if !c.open(doc, docArray) {
		return "", false
	}
	if i < 0 {
		i += int64(c.count)
	}
	if i < 0 || i >= int64(c.count) {
		return "", false
	}
	return c.part(int(i))
}

// DocumentLen returns the number of elements or members of a stored array or object, and else 0.
func DocumentLen(doc string) int {
	var c container
	if c.open(doc, docArray) || c.open(doc, docObject) {
		return c.count
	}
	return 0
}

// DocumentChild returns the i-th element of a stored array, or the value of the i-th member of
// a stored object, for i below DocumentLen.
func DocumentChild(doc string, i int) string {
	var c container
	var child string
	if c.open(doc, docArray) {
		child, _ = c.part(i)
	} else if c.open(doc, docObject) {
		child, _ = c.part(c.count + i)
	}
	return child
}

// DocumentKind returns the kind of the value that doc decodes to.
func DocumentKind(doc string) Kind {
	switch {
	case doc == "":
		return KindNull
	case doc[0] == tagString:
		return KindString
	case doc[0] == tagInt:
		return KindInt
	case doc[0] == tagFloat:
		return KindFloat
	case doc[0]&^docWidth == docArray:
		return KindList
	case doc[0]&^docWidth == docObject:
		return KindMap
	}
	v, _ := decodeDocument(doc, 0)
	return KindOf(v)
}

// DocumentString returns the string that doc is, without copying, if it is one.
func DocumentString(doc string) (string, bool) {
	if doc == "" || doc[0] != tagString {
		return "", false
	}
	return doc[1:], true
}

// DocumentInt returns the integer that doc is, if it is one.
func DocumentInt(doc string) (int64, bool) {
	if len(doc) < 2 || len(doc) > 9 || doc[0] != tagInt {
		return 0, false
	}
	return littleEndian(doc[1:]), true
}

// DocumentFloat returns the float that doc is, if it is one.
func DocumentFloat(doc string) (float64, bool) {
	if len(doc) != 9 || doc[0] != tagFloat {
		return 0, false
	}
	return math.Float64frombits(uint64(littleEndian(doc[1:]))), true
}

func littleEndian(s string) int64 {
	n := int64(int8(s[len(s)-1]))
	for i := len(s) - 2; i >= 0; i-- {
		n = n<<8 | int64(s[i])
	}
	return n
}

// DecodeDocument returns the value of a stored document or of a part of one. An array decodes
// as an Array at the top and as a List within. Strings share doc's memory: see Clone.
func DecodeDocument(doc string) (Value, error) {
	v, ok := decodeDocument(doc, 0)
	if !ok {
		return nil, fault.New(fault.Corrupt, "", "a stored document is damaged or cut short")
	}
	return AsDocument(v), nil
}

func decodeDocument(doc string, depth int) (Value, bool) {
	if doc == "" || depth > MaxDepth {
		return nil, false
	}
	var c container
	switch {
	case doc[0] == tagString:
		return String(doc[1:]), true
	case doc[0] == tagInt:
		i, ok := DocumentInt(doc)
		return Int(i), ok
	case doc[0] == tagFloat:
		f, ok := DocumentFloat(doc)
		return Float(f), ok
	case doc[0] == tagNull:
		return nil, len(doc) == 1
	case doc[0] == tagFalse || doc[0] == tagTrue:
		return Bool(doc[0] == tagTrue), len(doc) == 1
	case c.open(doc, docArray):
		return c.decodeArray(depth)
	case c.open(doc, docObject):
		return c.decodeObject(depth)
	}
	v, rest, err := DecodeBinary([]byte(doc))
	return v, err == nil && len(rest) == 0
}

func (c *container) decodeArray(depth int) (Value, bool) {
	list := make(List, c.count)
	for i := range list {
		part, _ := c.part(i)
		var ok bool
		if list[i], ok = decodeDocument(part, depth+1); !ok {
			return nil, false
		}
	}
	return list, true
}

func (c *container) decodeObject(depth int) (Value, bool) {
	m := make(Map, c.count)
	for i := range c.count {
		name, named := c.part(i)
		part, _ := c.part(c.count + i)
		v, ok := decodeDocument(part, depth+1)
		if !named || !ok {
			return nil, false
		}
		m[name] = v
	}
	return m, true
}
