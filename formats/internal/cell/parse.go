package cell

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// Style is how a column spells its values. The zero Style reads whatever has only one meaning.
type Style struct {
	// Decimal is '.' or ',', or 0 if unknown. Fixed refuses numbers that have the other mark.
	Decimal byte
	Fixed   bool
	Order   DateOrder
	// Separator divides a list. Empty means ";".
	Separator string
	// Zone and CRS apply to times and points that name none.
	Zone, CRS  string
	MaxNesting int
}

// ListSeparator divides the lists that AppendText writes.
const ListSeparator = ";"

func invalid(format string, args ...any) *fault.Error {
	return fault.New(fault.Input, "", format, args...)
}

func isNot(text, noun string) error { return invalid("%s is not %s", brief(text), noun) }

func brief(text string) string { return value.Brief(value.String(text)) }

// Boolean reads true or false in any letter case, and also t, f, yes, no, y, n, 1 and 0.
func Boolean(text string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "t", "yes", "y", "1":
		return true, nil
	case "false", "f", "no", "n", "0":
		return false, nil
	}
	return false, isNot(text, "true or false")
}

// Parse reads a value of a type. The value may share text's memory.
func (s Style) Parse(t Type, text string) (value.Value, error) {
	if !t.List {
		return s.scalar(t.Kind, text)
	}
	parts, err := s.elements(t.Kind, text)
	list := make(value.List, len(parts))
	for i := 0; i < len(parts) && err == nil; i++ {
		list[i], err = s.scalar(t.Kind, parts[i])
	}
	return list, err
}

// elements divides a list, which may also be written as a JSON array.
func (s Style) elements(kind Kind, text string) ([]string, error) {
	if text == "" {
		return nil, nil
	}
	if isBracketed(text) && kind != Polygon {
		// Plain integers are as JSON would give them back.
		parts := strings.Split(text[1:len(text)-1], ",")
		if !slices.ContainsFunc(parts, func(part string) bool { _, ok := CanonicalInt(part); return !ok }) {
			return parts, nil
		}
		v, err := jsontext.Parse(text, s.MaxNesting)
		if list, ok := v.(value.List); err == nil && ok {
			parts = make([]string, len(list))
			for i, x := range list {
				if parts[i], ok = value.Text(x); !ok {
					return nil, isNot(text, "a list of "+kinds[kind].name)
				}
			}
			return parts, nil
		}
	}
	return strings.Split(text, s.separator()), nil
}

func isBracketed(text string) bool {
	return strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]")
}

func (s Style) separator() string {
	if s.Separator == "" {
		return ListSeparator
	}
	return s.Separator
}

func (s Style) scalar(kind Kind, text string) (value.Value, error) {
	switch kind {
	case String:
		return value.String(text), nil
	case Int:
		n, err := s.Int(text)
		return value.Int(n), err
	case Float:
		f, err := s.Float(text)
		return value.Float(f), err
	case Bool:
		b, err := Boolean(text)
		return value.Bool(b), err
	case Date, LocalTime, Time, LocalDateTime, DateTime:
		return s.temporal(kind, text)
	case Vector:
		vec, err := s.AppendVector(value.Vector{}, text)
		return value.Vector(vec), err
	case JSON:
		return jsontext.ParseTagged(text, s.MaxNesting)
	case Point:
		if s.CRS != "" && !strings.Contains(text, "crs") && !strings.Contains(text, "srid") {
			text = strings.Replace(text, "{", "{crs:'"+s.CRS+"',", 1)
		}
	default:
	}
	return value.Parse(kinds[kind].value, strings.TrimSpace(text))
}

// AppendVector reads a list of numbers. In brackets, commas or spaces divide them.
func (s Style) AppendVector(dst []float32, text string) ([]float32, error) {
	separator := s.separator()
	if isBracketed(text) {
		text, s = text[1:len(text)-1], Style{}
		if strings.Contains(text, ",") {
			separator = ","
		} else if !strings.Contains(text, separator) {
			text, separator = strings.Join(strings.Fields(text), " "), " "
		}
	}
	for more := text != ""; more; {
		var element string
		element, text, more = strings.Cut(text, separator)
		x, err := s.float32(strings.TrimPrefix(element, " "))
		if err != nil {
			return dst, err
		}
		dst = append(dst, x)
	}
	return dst, nil
}
