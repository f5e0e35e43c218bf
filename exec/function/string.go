package function

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/uniq-db/uniq/internal/casing"
	"github.com/uniq-db/uniq/value"
)

func stringFunctions() []*definition {
	input, length, characters := param("input", stringT), param("length", intT), param("characters", stringT)
	lower := define("toLower", "A string in lower case.", stringT, mapText(ToLower), input)
	upper := define("toUpper", "A string in upper case.", stringT, mapText(ToUpper), input)
	count := define("char_length", "The number of characters in a string.", intT, unary(size), input)
	trim := define("trim", "A string without white space, or the given characters, at both ends.", stringT,
		trimmer(strings.TrimFunc), input, characters).optional(1)
	return []*definition{
		lower, lower.alias("lower"), upper, upper.alias("upper"), count, count.alias("character_length"), trim, trim.alias("btrim"),
		define("ltrim", "A string without white space, or the given characters, at its start.", stringT,
			trimmer(strings.TrimLeftFunc), input, characters).optional(1),
		define("rtrim", "A string without white space, or the given characters, at its end.", stringT,
			trimmer(strings.TrimRightFunc), input, characters).optional(1),
		define("left", "The first characters of a string.", stringT, left, input, length),
		define("right", "The last characters of a string.", stringT, right, input, length),
		define("substring", "The characters from a position, counted from 0.", stringT, substring,
			input, param("start", intT), length).optional(1),
		define("replace", "A string with each occurrence of search replaced, or only the first few.", stringT, replace,
			input, param("search", stringT), param("replacement", stringT), param("limit", intT)).optional(1),
		define("split", "The parts of a string between a delimiter, or any of a list of them.", listT, split,
			input, param("delimiter", stringT|listT)),
		define("normalize", "A string in a Unicode normal form: NFC (the default), NFD, NFKC or NFKD.", stringT, normalize,
			input, param("form", stringT)).optional(1),
	}
}

func mapText(f func(string) string) body {
	return unary(func(s value.String) value.String { return value.String(f(string(s))) })
}

// ToLower is toLower, with Unicode's full mappings.
func ToLower(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	return casing.Lower(s)
}

// ToUpper is toUpper, with Unicode's full mappings: ß becomes SS.
func ToUpper(s string) string {
	if isASCII(s) {
		return strings.ToUpper(s)
	}
	return casing.Upper(s)
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func trimmer(trim func(string, func(rune) bool) string) body {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		unwanted := unicode.IsSpace
		if len(args) > 1 {
			unwanted = func(r rune) bool { return strings.ContainsRune(text(args[1]), r) }
		}
		return value.String(trim(text(args[0]), unwanted)), nil
	}
}

// cutAfter splits s after n characters.
func cutAfter(s string, n int64) (before, after string) {
	for i := range s {
		if n--; n < 0 {
			return s[:i], s[i:]
		}
	}
	return s, ""
}

func notNegative(function string, args []value.Value) error {
	for _, arg := range args {
		if integer(arg) < 0 {
			return outOfRange("%s() cannot take the negative number %d", function, integer(arg))
		}
	}
	return nil
}

func left(_ *Env, args []value.Value) (value.Value, error) {
	s, _ := cutAfter(text(args[0]), integer(args[1]))
	return boxed(value.String(s), notNegative("left", args[1:]))
}

func right(_ *Env, args []value.Value) (value.Value, error) {
	_, s := cutAfter(text(args[0]), int64(size(args[0]))-integer(args[1]))
	return boxed(value.String(s), notNegative("right", args[1:]))
}

func substring(_ *Env, args []value.Value) (value.Value, error) {
	_, s := cutAfter(text(args[0]), integer(args[1]))
	if len(args) > 2 {
		s, _ = cutAfter(s, integer(args[2]))
	}
	return boxed(value.String(s), notNegative("substring", args[1:]))
}

func replace(env *Env, args []value.Value) (value.Value, error) {
	s, search, replacement := text(args[0]), text(args[1]), text(args[2])
	count := int64(strings.Count(s, search))
	if len(args) > 3 {
		if err := notNegative("replace", args[3:]); err != nil {
			return nil, err
		}
		count = min(count, integer(args[3]))
	}
	if growth := len(replacement) - len(search); growth > 0 {
		if err := env.Reserve(int64(len(s)) + count*int64(growth)); err != nil {
			return nil, err
		}
	}
	return value.String(strings.Replace(s, search, replacement, int(count))), nil
}

func split(env *Env, args []value.Value) (value.Value, error) {
	s := text(args[0])
	delimiters, isList := value.AsList(args[1])
	if !isList {
		delimiters = args[1:]
	}
	if slices.Contains(delimiters, nil) {
		return nil, nil
	}
	most := int64(1)
	for _, delimiter := range delimiters {
		if delimiter.Kind() != value.KindString {
			return nil, wrongArgument("split", param("delimiter", stringT), delimiter)
		}
		most += int64(strings.Count(s, text(delimiter)))
	}
	if err := reserveEach(env, min(most, int64(len(s))+1), value.Size(value.String(""))); err != nil {
		return nil, err
	}
	if len(delimiters) == 1 && s != "" {
		return stringList(strings.Split(s, text(delimiters[0]))), nil
	}
	return boxed(splitAtAny(env, s, delimiters))
}

// splitAtAny cuts at the first of the delimiters that is next in s. An empty one cuts between characters.
func splitAtAny(env *Env, s string, delimiters value.List) (parts value.List, err error) {
	start := 0
	for at := range s {
		if err := env.checkAt(at); err != nil {
			return nil, err
		}
		for _, delimiter := range delimiters {
			if d := text(delimiter); at >= start && strings.HasPrefix(s[at:], d) && at+len(d) > start {
				parts, start = append(parts, value.String(s[start:at])), at+len(d)
				break
			}
		}
	}
	return append(parts, value.String(s[start:])), nil
}

var normalForms = map[string]norm.Form{"NFC": norm.NFC, "NFD": norm.NFD, "NFKC": norm.NFKC, "NFKD": norm.NFKD}

func normalize(_ *Env, args []value.Value) (value.Value, error) {
	form := norm.NFC
	if len(args) > 1 {
		var ok bool
		if form, ok = normalForms[strings.ToUpper(text(args[1]))]; !ok {
			return nil, invalid("unknown normal form %s", value.Brief(args[1])).WithHint("use NFC, NFD, NFKC or NFKD")
		}
	}
	return value.String(form.String(text(args[0]))), nil
}
