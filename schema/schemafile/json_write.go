package schemafile

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/uniq-db/uniq/value"
)

// text is a JSON value that has been written. An empty one is left out of its container.
type text []byte

type member struct {
	name  string
	value text
}

// object writes the members that have values, in order.
func object(members ...member) text {
	var written []text
	for _, m := range members {
		if len(m.value) > 0 {
			written = append(written, append(append(quoted(m.name), ':'), m.value...))
		}
	}
	return enclose('{', written, '}')
}

func array(elements []text) text { return enclose('[', elements, ']') }

func enclose(open byte, parts []text, end byte) text {
	t := text{open}
	for i, part := range parts {
		if i > 0 {
			t = append(t, ',')
		}
		t = append(t, part...)
	}
	return append(t, end)
}

// orNothing leaves out an empty string, object or array.
func (t text) orNothing() text {
	if s := string(t); s == `""` || s == "{}" || s == "[]" {
		return nil
	}
	return t
}

func (t text) when(condition bool) text {
	if condition {
		return t
	}
	return nil
}

func quoted(s string) text { return value.AppendJSONString(nil, s) }
func boolean(b bool) text  { return strconv.AppendBool(nil, b) }

func optional(n *int) text {
	if n == nil {
		return nil
	}
	return text(strconv.Itoa(*n))
}

func quotedAll(names []string) text {
	elements := make([]text, len(names))
	for i, name := range names {
		elements[i] = quoted(name)
	}
	return array(elements)
}

// propertyNames writes one name as "property", and several as "properties".
func propertyNames(names []string) member {
	if len(names) == 1 {
		return member{"property", quoted(names[0])}
	}
	return member{"properties", quotedAll(names).orNothing()}
}

func (t text) indented() []byte {
	var out bytes.Buffer
	if json.Indent(&out, t, "", "  ") != nil {
		return t
	}
	return append(out.Bytes(), '\n')
}
