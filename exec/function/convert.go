package function

import (
	"math"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// conversion gives three functions: toX, toXOrNull and toXList.
type conversion struct {
	name, noun string
	from, to   value.Type
	// convert takes a value of type from.
	convert func(value.Value) (value.Value, error)
}

func conversionFunctions() (all []*definition) {
	for _, c := range []conversion{
		{"toBoolean", "a boolean", boolT | intT | stringT, boolT, toBoolean},
		{"toInteger", "an integer", boolT | numberT | stringT, intT, toInteger},
		{"toFloat", "a float", numberT | stringT, floatT, toFloat},
		{"toString", "a string", anyT &^ (listT | mapT | entityT | value.TypePath), stringT, toString},
	} {
		all = append(all,
			// openCypher wants the argument's type checked when the function runs.
			define(c.name, "A value as "+c.noun+".", c.to, c.strict, param("input", anyT)),
			define(c.name+"OrNull", "A value as "+c.noun+", or null if it cannot be one.", c.to, unary(c.orNull), param("input", anyT)),
			define(c.name+"List", "Each element as "+c.noun+", or as null if it cannot be one.", listT, c.each, param("list", listT)))
	}
	return all
}

func (c conversion) strict(_ *Env, args []value.Value) (value.Value, error) {
	if !c.from.Admits(value.TypeOf(args[0])) {
		return nil, wrongArgument(c.name, param("input", c.from), args[0])
	}
	return c.convert(args[0])
}

func (c conversion) orNull(v value.Value) value.Value {
	if value.TypeOf(v)&c.from == 0 {
		return nil
	}
	converted, _ := c.convert(v)
	return converted
}

func (c conversion) each(env *Env, args []value.Value) (value.Value, error) {
	list := elements(args[0])
	converted := make(value.List, len(list))
	for i, v := range list {
		if err := env.checkAt(i); err != nil {
			return nil, err
		}
		converted[i] = c.orNull(v)
	}
	return converted, nil
}

func toBoolean(v value.Value) (value.Value, error) {
	switch v := v.(type) {
	case value.Int:
		return value.Bool(v != 0), nil
	case value.String:
		word := strings.ToLower(strings.TrimSpace(string(v)))
		if word != "true" && word != "false" {
			return nil, nil
		}
		return value.Bool(word == "true"), nil
	}
	return v, nil
}

func toInteger(v value.Value) (value.Value, error) {
	switch x := v.(type) {
	case value.Bool:
		if x {
			return value.Int(1), nil
		}
		return value.Int(0), nil
	case value.Float:
		return integerOrNull(truncate(float64(x)))
	case value.String:
		return integerOrNull(ParseInteger(string(x)))
	}
	return v, nil
}

func integerOrNull(i int64, valid bool, err error) (value.Value, error) {
	if !valid {
		return nil, err
	}
	return value.Int(i), nil
}

func truncate(x float64) (i int64, valid bool, err error) {
	if i, valid = value.ExactInt(math.Trunc(x)); !valid && !math.IsNaN(x) {
		err = tooLargeForInteger(value.Float(x))
	}
	return i, valid, err
}

// ParseInteger is toInteger for a string. One that is not valid gives null, or an error.
func ParseInteger(s string) (i int64, valid bool, err error) {
	if i, decimals, ok := plainDecimal(s); ok && decimals == 0 {
		return i, true, nil
	}
	s = strings.TrimSpace(s)
	f, ok := ParseFloat(s)
	switch {
	case !ok || strings.ContainsAny(s, "NI"):
		return 0, false, nil
	case strings.ContainsAny(s, "eE") || math.Abs(f) < 1:
		return truncate(f)
	}
	// Without an exponent the digits are taken as they are, since a float would round them.
	whole, _, _ := strings.Cut(s, ".")
	if i, err = strconv.ParseInt(whole, 10, 64); err != nil {
		return 0, false, tooLargeForInteger(value.String(s))
	}
	return i, true, nil
}

// plainDecimal reads a few digits with no sign, as an integer and how many of them follow a point.
// A float holds that integer exactly.
func plainDecimal(s string) (digits int64, decimals int, ok bool) {
	for at := range len(s) {
		if digit := s[at] - '0'; digit <= 9 {
			digits = digits*10 + int64(digit)
		} else if s[at] == '.' && decimals == 0 && at+1 < len(s) {
			decimals = len(s) - at - 1
		} else {
			return 0, 0, false
		}
	}
	return digits, decimals, s != "" && len(s) <= 15
}

func tooLargeForInteger(v value.Value) error {
	return outOfRange("%s does not fit in a 64-bit integer", value.Brief(v))
}

func toFloat(v value.Value) (value.Value, error) {
	s, isString := v.(value.String)
	if !isString {
		return value.Float(number(v)), nil
	}
	if f, ok := ParseFloat(string(s)); ok {
		return value.Float(f), nil
	}
	return nil, nil
}

// ParseFloat is toFloat for a string. It takes decimals and the words that toString writes, but not
// Go's other spellings.
func ParseFloat(s string) (float64, bool) {
	if digits, decimals, ok := plainDecimal(s); ok {
		return float64(digits) / math.Pow10(decimals), true // both are exact, so this rounds once
	}
	s = strings.TrimSpace(s)
	if strings.Trim(s, "+-.eE0123456789") != "" && s != "NaN" && strings.TrimLeft(s, "+-") != "Infinity" {
		return 0, false
	}
	f, err := strconv.ParseFloat(s, 64)
	return f, err == nil || math.IsInf(f, 0)
}

func toString(v value.Value) (value.Value, error) {
	s, _ := value.Text(v)
	return value.String(s), nil
}
