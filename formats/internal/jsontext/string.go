package jsontext

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// scanString reads the string whose opening quote is next into r.text.
func (r *Reader) scanString() error {
	r.text = r.text[:0]
	for r.at++; r.fill(1); {
		rest, n := r.buf[r.at:], 0
		for n < len(rest) && rest[n] != '"' && rest[n] != '\\' && rest[n] != '\n' {
			n++
		}
		r.text, r.at = append(r.text, rest[:n]...), r.at+n
		switch {
		case len(r.text) > r.maxBytes:
			return r.tooLarge()
		case n == len(rest):
		case rest[n] == '"':
			r.at++
			return nil
		case rest[n] == '\n':
			return r.Errorf("a string is not closed on its line")
		case !r.unescape():
			return r.Expected(`an escape such as \\ or \n`)
		}
	}
	return r.Expected("a closing quote")
}

func (r *Reader) unescape() bool {
	if !r.fill(2) {
		return false
	}
	if i := strings.IndexByte(`"\/bfnrt`, r.buf[r.at+1]); i >= 0 {
		r.text, r.at = append(r.text, "\"\\/\b\f\n\r\t"[i]), r.at+2
		return true
	}
	unit, ok := r.peekUnit()
	if !ok {
		return false
	}
	r.at += unitEscape
	if low, ok := r.peekUnit(); ok && utf16.DecodeRune(unit, low) != utf8.RuneError {
		unit, r.at = utf16.DecodeRune(unit, low), r.at+unitEscape
	}
	r.text = utf8.AppendRune(r.text, unit)
	return true
}

const unitEscape = len(`\u0000`)

func (r *Reader) peekUnit() (rune, bool) {
	if !r.fill(unitEscape) || r.buf[r.at] != '\\' || r.buf[r.at+1] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(r.buf[r.at+2:r.at+unitEscape]), 16, 16)
	return rune(unit), err == nil
}
