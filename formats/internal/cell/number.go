package cell

import (
	"math"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// CanonicalInt reads text that is exactly how an integer prints.
func CanonicalInt(text string) (int64, bool) {
	digits := strings.TrimPrefix(text, "-")
	if digits == "" || digits[0] == '0' && len(text) > 1 {
		return 0, false
	}
	var n int64
	for i := range len(digits) {
		d := digits[i] - '0'
		if d > 9 {
			return 0, false
		}
		n = n*10 + int64(d)
	}
	if len(digits) > 18 {
		n, err := strconv.ParseInt(text, 10, 64)
		return n, err == nil
	}
	if len(digits) < len(text) {
		n = -n
	}
	return n, true
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// shortDecimal reads up to 15 digits with a point among them. They and the power of ten are
// exact as floats, so one division rounds correctly.
func shortDecimal(text string) (float64, bool) {
	digits := strings.TrimPrefix(text, "-")
	if len(digits) > 15 || digits == "" || digits == "." {
		return 0, false
	}
	var n int64
	decimals := -1
	for i := range len(digits) {
		switch c := digits[i]; {
		case c-'0' <= 9:
			n = n*10 + int64(c-'0')
		case c == '.' && decimals < 0:
			decimals = len(digits) - i - 1
		default:
			return 0, false
		}
	}
	f := float64(n) / powersOfTen[max(decimals, 0)]
	if len(digits) < len(text) {
		f = -f
	}
	return f, true
}

// marks says what the points and commas of a number are for.
type marks uint8

const (
	notNumber    marks = iota
	noMarks            // 12 or 1e5
	decimalPoint       // 1.5 or 1,234.5
	decimalComma       // 1,5 or 1.234,5
	eitherPoint        // 1.234
	eitherComma        // 1,234
	groupPoints        // 1.234.567
	groupCommas        // 1,234,567
	groupSpaces        // 1 234
)

var groupSpacing = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "'", " ", "’", " ", "−", "-")

// numberMarks checks the form of a number, and returns its text with plain spaces and signs.
func numberMarks(text string) (string, marks) {
	for i := range len(text) {
		if text[i] >= 0x80 || text[i] == '\'' {
			text = groupSpacing.Replace(text)
			break
		}
	}
	body := trimSign(text)
	if i := strings.IndexAny(body, "eE"); i >= 0 {
		if !allDigits(trimSign(body[i+1:])) {
			return text, notNumber
		}
		body = body[:i]
	}
	last := strings.LastIndexAny(body, ".,")
	switch {
	case allDigits(body):
		return text, noMarks
	case last < 0 && grouped(body, " "):
		return text, groupSpaces
	case last < 0:
		return text, notNumber
	}
	mark, other, decimal, either, groups := ".", ",", decimalPoint, eitherPoint, groupPoints
	if body[last] == ',' {
		mark, other, decimal, either, groups = ",", ".", decimalComma, eitherComma, groupCommas
	}
	whole, fraction := body[:last], body[last+1:]
	switch {
	case grouped(body, mark) && allDigits(whole):
		return text, either
	case grouped(body, mark):
		return text, groups
	case fraction == "" && allDigits(whole),
		allDigits(fraction) && (whole == "" || allDigits(whole) || grouped(whole, other) || grouped(whole, " ")):
		return text, decimal
	}
	return text, notNumber
}

func trimSign(text string) string {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}

// grouped reports whether text is a whole number with mark between its thousands.
func grouped(text, mark string) bool {
	first, rest, found := strings.Cut(text, mark)
	if !found || len(first) > 3 || !allDigits(first) || first[0] == '0' {
		return false
	}
	for group := range strings.SplitSeq(rest, mark) {
		if len(group) != 3 || !allDigits(group) {
			return false
		}
	}
	return true
}

// plainNumber rewrites a number as strconv reads it.
func (s Style) plainNumber(text, noun string) (string, error) {
	plain, m := numberMarks(strings.TrimSpace(text))
	comma := s.Decimal == ','
	switch {
	case m == notNumber:
		return "", isNot(text, noun)
	case m == eitherComma && s.Decimal == 0:
		return "", ambiguousNumber(text)
	case s.Fixed && (comma && (m == decimalPoint || m == groupCommas) || !comma && (m == decimalComma || m == groupPoints)):
		return "", invalid("%s is not %s with the decimal mark %q", brief(text), noun, s.Decimal)
	}
	plain = strings.ReplaceAll(plain, " ", "")
	if m == decimalComma || m == groupPoints || comma && (m == eitherPoint || m == eitherComma) {
		return strings.ReplaceAll(strings.ReplaceAll(plain, ".", ""), ",", "."), nil
	}
	return strings.ReplaceAll(plain, ",", ""), nil
}

func ambiguousNumber(text string) error {
	return invalid("the comma in %s may mark decimals or thousands", brief(text)).
		WithHint("say which with --decimal comma or --decimal point")
}

// Int reads an integer, which may be written like 12.0 or 1e3.
func (s Style) Int(text string) (int64, error) {
	if n, ok := CanonicalInt(text); ok {
		return n, nil
	}
	plain, err := s.plainNumber(text, "an integer")
	if err != nil {
		return 0, err
	}
	whole, fraction, _ := strings.Cut(plain, ".")
	if allDigits(trimSign(whole)) && strings.Trim(fraction, "0") == "" {
		n, err := strconv.ParseInt(whole, 10, 64)
		if err != nil {
			return 0, invalid("%s does not fit in a 64-bit integer", brief(text))
		}
		return n, nil
	}
	if f, err := strconv.ParseFloat(plain, 64); err == nil && math.Abs(f) < exactInts && strings.ContainsAny(plain, "eE") {
		if n, ok := value.ExactInt(f); ok {
			return n, nil
		}
	}
	return 0, isNot(text, "an integer")
}

// exactInts is the size up to which every integer is a float.
const exactInts = 1 << 53

// Float reads a number, NaN or an infinity.
func (s Style) Float(text string) (float64, error) {
	if s.Decimal != ',' {
		if f, ok := shortDecimal(text); ok {
			return f, nil
		}
	}
	return s.slowFloat(text, 64)
}

func (s Style) float32(text string) (float32, error) {
	const belowFloat32, halfway = 1<<29 - 1, 1 << 28 // rounding twice errs only at a tie
	if f, ok := shortDecimal(text); ok && s.Decimal != ',' && math.Float64bits(f)&belowFloat32 != halfway {
		return float32(f), nil
	}
	f, err := s.slowFloat(text, 32)
	return float32(f), err
}

func (s Style) slowFloat(text string, bits int) (float64, error) {
	plain := strings.TrimSpace(text)
	if !isNonFinite(plain) {
		var err error
		if plain, err = s.plainNumber(text, "a number"); err != nil {
			return 0, err
		}
	}
	f, err := strconv.ParseFloat(plain, bits)
	if err != nil {
		return 0, invalid("%s does not fit in a %d-bit float", brief(text), bits)
	}
	return f, nil
}

func isNonFinite(text string) bool {
	return strings.EqualFold(text, "nan") || strings.EqualFold(trimSign(text), "inf") || strings.EqualFold(trimSign(text), "infinity")
}
