package index

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/uid"
)

// keyList is a sequence of keys in one buffer.
type keyList struct {
	text []byte
	ends []int
}

func (l *keyList) len() int { return len(l.ends) }

// end finishes the key that has been appended to text.
func (l *keyList) end() { l.ends = append(l.ends, len(l.text)) }

func (l *keyList) reset() { l.text, l.ends = l.text[:0], l.ends[:0] }

func (l *keyList) at(i int) []byte {
	if i == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[i-1]:l.ends[i]]
}

// distinct appends the keys in order, each once.
func (l *keyList) distinct(dst [][]byte) [][]byte {
	for i := range l.ends {
		dst = append(dst, l.at(i))
	}
	if len(dst) > 1 {
		sort.Slice(dst, func(i, j int) bool { return bytes.Compare(dst[i], dst[j]) < 0 })
	}
	return slices.CompactFunc(dst, bytes.Equal)
}

// extractor says under which keys an index lists an entity.
type extractor struct {
	def  *schema.Index
	path *jsonpath.Path
}

func newExtractor(def *schema.Index) (x extractor, err error) {
	x.def = def
	if def.Kind == schema.JSONIndex {
		x.path, err = jsonpath.Parse(def.Path)
	}
	return x, err
}

// keys adds the keys of an entity, given its values as storage.Change has them.
func (x *extractor) keys(dst *keyList, c *schema.Catalog, id int64, values []value.Value) error {
	switch {
	case len(values) == 0 || values[0] == nil:
		return nil
	case x.def.Kind == schema.JSONIndex:
		return x.documentKeys(dst, value.EncodeDocument(values[0]))
	case x.def.Kind == schema.UIDIndex:
		properties, _ := values[0].(value.Map)
		dst.text = appendUIDKey(dst.text, uid.Sum(c.LabelName(value.VID(id).Partition()), properties))
	default:
		for _, v := range values {
			dst.text = value.AppendKey(dst.text, v)
		}
	}
	dst.end()
	return nil
}

// appendUIDKey keeps eight bytes of the hash, which makes a false match possible but rare.
func appendUIDKey(dst []byte, digest uid.Digest) []byte {
	return appendWordKey(dst, binary.BigEndian.Uint64(digest[:]))
}

// documentKeys adds a key for each match of the path other than null. The null key marks a
// document that every lookup returns: see hasComponent.
func (x *extractor) documentKeys(dst *keyList, doc string) error {
	if steps, simple := x.path.Steps(); simple && hasComponent(doc, steps) {
		dst.text = append(dst.text, nullKey...)
		dst.end()
	}
	var failed error
	err := x.path.Each(doc, nil, func(match string) bool {
		if s, ok := value.DocumentString(match); ok {
			dst.text = value.AppendStringKey(dst.text, s)
		} else if i, ok := value.DocumentInt(match); ok {
			dst.text = value.AppendIntKey(dst.text, i)
		} else {
			var v value.Value
			if v, failed = value.DecodeDocument(match); v == nil {
				return failed == nil
			}
			dst.text = value.AppendKey(dst.text, v)
		}
		dst.end()
		return true
	})
	if err != nil {
		return err
	}
	return failed
}

// hasComponent reports whether the steps run into a temporal or spatial value. A JSON path finds
// nothing inside one, but dotted access, which the index also serves, may: n.doc.born.year.
func hasComponent(doc string, steps []jsonpath.Step) bool {
	for i, step := range steps {
		switch value.DocumentKind(doc) {
		case value.KindMap, value.KindList:
		case value.KindNull, value.KindBool, value.KindInt, value.KindFloat, value.KindString:
			return false
		default:
			return true
		}
		switch {
		case i == len(steps)-1:
		case step.Kind == jsonpath.Member:
			doc, _ = value.DocumentField(doc, step.Name)
		case step.Kind == jsonpath.Element:
			doc, _ = value.DocumentIndex(doc, step.Index)
		default:
			for child := range value.DocumentLen(doc) {
				if hasComponent(value.DocumentChild(doc, child), steps[i+1:]) {
					return true
				}
			}
			return false
		}
	}
	return false
}
