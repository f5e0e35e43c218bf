package parser

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// readNumber returns the value of a Number token, or of its negation, since the least integer
// has no positive twin.
func readNumber(text string, negative bool) (value.Value, *fault.Error) {
	digits, base := text, 10
	if len(text) > 1 && text[0] == '0' {
		switch text[1] | 0x20 {
		case 'x':
			digits, base = text[2:], 16
		case 'o':
			digits, base = text[2:], 8
		}
	}
	if strings.IndexByte(digits, '_') >= 0 {
		if strings.Contains(digits, "__") || strings.HasSuffix(digits, "_") {
			return nil, invalidNumber(text)
		}
		digits = strings.ReplaceAll(digits, "_", "")
	}
	if base == 10 && skipDigits(digits, 0) < len(digits) {
		return readFloat(text, digits, negative)
	}
	n, err := strconv.ParseUint(digits, base, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return nil, invalidNumber(text)
	case err != nil || n > math.MaxInt64 && (!negative || n > -math.MinInt64):
		return nil, fault.New(fault.Syntax, "IntegerOverflow", "the integer %s does not fit in 64 bits", quote(text))
	case base == 10 && digits[0] == '0' && n > 9 && !strings.ContainsAny(digits, "89"):
		// Older Cypher read this as octal, so either reading would surprise someone.
		return nil, fault.New(fault.Syntax, "InvalidNumberLiteral", "the leading zero of %s is ambiguous", quote(text)).
			WithHint("write %d for a decimal or 0o%d for an octal number", n, n)
	case negative:
		return value.Int(-n), nil
	}
	return value.Int(n), nil
}

func readFloat(text, digits string, negative bool) (value.Value, *fault.Error) {
	f, err := strconv.ParseFloat(digits, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return nil, fault.New(fault.Syntax, "FloatingPointOverflow", "the number %s is too large for a float", quote(text))
	case err != nil:
		return nil, invalidNumber(text)
	case negative:
		return value.Float(-f), nil
	}
	return value.Float(f), nil
}

func invalidNumber(text string) *fault.Error {
	return fault.New(fault.Syntax, "InvalidNumberLiteral", "%s is not a number", quote(text))
}

// readString returns the value of a closed String token. A backslash that starts no escape
// stays, so that '\d+' is the regular expression that it looks like.
func readString(text string) (value.String, *fault.Error) {
	rest := text[1 : len(text)-1]
	if strings.IndexByte(rest, '\\') < 0 {
		return value.String(rest), nil
	}
	out := make([]byte, 0, len(rest))
	for {
		plain, escape, found := strings.Cut(rest, `\`)
		if out = append(out, plain...); !found {
			return value.String(out), nil
		}
		if i := strings.IndexByte(`bfnrtBFNRT\'"`+"`", escape[0]); i >= 0 {
			out, rest = append(out, "\b\f\n\r\t\b\f\n\r\t\\'\"`"[i]), escape[1:]
		} else if r, size := unicodeEscape(escape); size > 0 {
			out, rest = utf8.AppendRune(out, r), escape[size:]
		} else if escape[0] == 'u' {
			return "", fault.New(fault.Syntax, "InvalidUnicodeLiteral", `\u must be followed by the four hexadecimal digits of a character`).
				WithHint(`write \\ for a backslash`)
		} else {
			out, rest = append(out, '\\'), escape
		}
	}
}

// unicodeEscape reads uXXXX, a surrogate pair of them, or UXXXXXXXX. The size is 0 for all else.
func unicodeEscape(s string) (r rune, size int) {
	if r := hexRune(s, "U", 8); utf8.ValidRune(r) {
		return r, 9
	}
	r = hexRune(s, "u", 4)
	if utf8.ValidRune(r) {
		return r, 5
	}
	if utf16.IsSurrogate(r) {
		if r = utf16.DecodeRune(r, hexRune(s[5:], `\u`, 4)); r != utf8.RuneError {
			return r, 11
		}
	}
	return 0, 0
}

// hexRune reads so many hexadecimal digits after a prefix, and gives -1 if they are not there.
func hexRune(s, prefix string, digits int) rune {
	if s, ok := strings.CutPrefix(s, prefix); ok && len(s) >= digits {
		if n, err := strconv.ParseUint(s[:digits], 16, 31); err == nil {
			return rune(n)
		}
	}
	return -1
}

// readName returns the name that a Word or a closed QuotedName spells.
func readName(text string) string {
	if text[0] != '`' {
		return text
	}
	return strings.ReplaceAll(text[1:len(text)-1], "``", "`")
}
