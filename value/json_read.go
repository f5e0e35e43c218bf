package value

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/uniq-db/uniq/internal/fault"
)

// DefaultNesting is the limit on nesting where no option sets another.
const DefaultNesting = 256

// ParseJSON reads one JSON value, nested at most maxNesting levels (0 means DefaultNesting).
// A number without a point or an exponent is an Int if 64 bits hold it. An array is a List: see
// AsDocument. Of members with one name the last wins. Strings may share text's memory.
func ParseJSON(text string, maxNesting int) (Value, error) {
	if maxNesting <= 0 {
		maxNesting = DefaultNesting
	}
	p := jsonParser{text: text, limit: min(maxNesting, MaxDepth)}
	v, err := p.value(0)
	if err != nil {
		return nil, err
	}
	if p.peek(); p.at < len(text) {
		return nil, p.expected("the end of the text")
	}
	return v, nil
}

// jsonParser builds values directly; encoding/json would box each twice and has no depth option.
type jsonParser struct {
	text      string
	at, limit int
}

func (p *jsonParser) expected(what string) error {
	return fault.New(fault.Argument, "InvalidJSON", "invalid JSON at character %d: expected %s",
		utf8.RuneCountInString(p.text[:p.at])+1, what)
}

// peek skips white space and returns the next byte, or 0 at the end.
func (p *jsonParser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// take consumes the next token if it is c.
func (p *jsonParser) take(c byte) bool {
	p.peek()
	return p.skip(c)
}

// skip consumes the very next byte if it is c.
func (p *jsonParser) skip(c byte) bool {
	if p.at < len(p.text) && p.text[p.at] == c {
		p.at++
		return true
	}
	return false
}

func (p *jsonParser) value(depth int) (Value, error) {
	switch c := p.peek(); c {
	case '{', '[':
		if depth >= p.limit {
			return nil, tooDeep(p.limit)
		}
		p.at++
		if c == '{' {
			return p.object(depth + 1)
		}
		return p.array(depth + 1)
	case '"':
		s, err := p.string()
		return String(s), err
	case 't':
		return p.word("true", Bool(true))
	case 'f':
		return p.word("false", Bool(false))
	case 'n':
		return p.word("null", nil)
	}
	return p.number()
}

func (p *jsonParser) word(word string, v Value) (Value, error) {
	if !strings.HasPrefix(p.text[p.at:], word) {
		return nil, p.expected("a value")
	}
	p.at += len(word)
	return v, nil
}

func (p *jsonParser) array(depth int) (Value, error) {
	list := List{}
	for !p.take(']') {
		if len(list) > 0 && !p.take(',') {
			return nil, p.expected("`,` or `]`")
		}
		v, err := p.value(depth)
		if err != nil {
			return nil, err
		}
		list = append(list, v)
	}
	return list, nil
}

func (p *jsonParser) object(depth int) (Value, error) {
	m := Map{}
	for !p.take('}') {
		if len(m) > 0 && !p.take(',') {
			return nil, p.expected("`,` or `}`")
		}
		if p.peek() != '"' {
			return nil, p.expected("a name in double quotes")
		}
		name, err := p.string()
		if err != nil {
			return nil, err
		}
		if !p.take(':') {
			return nil, p.expected("`:`")
		}
		if m[name], err = p.value(depth); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (p *jsonParser) string() (string, error) {
	plain := true
	for end := p.at + 1; end < len(p.text); end++ {
		switch c := p.text[end]; {
		case c == '\\':
			plain = false
			end++
		case c < 0x20:
			p.at = end
			return "", p.expected("a closing quote, or an escape for this control character")
		case c == '"':
			s := p.text[p.at+1 : end]
			if !utf8.ValidString(s) {
				return "", p.expected("a string in UTF-8")
			}
			if !plain {
				var unescaped string
				if json.Unmarshal([]byte(p.text[p.at:end+1]), &unescaped) != nil {
					return "", p.expected("a string with valid escapes")
				}
				s = unescaped
			}
			p.at = end + 1
			return s, nil
		}
	}
	p.at = len(p.text)
	return "", p.expected("a closing quote")
}

func (p *jsonParser) digits() bool {
	start := p.at
	for p.at < len(p.text) && isDigit(p.text[p.at]) {
		p.at++
	}
	return p.at > start
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func (p *jsonParser) number() (Value, error) {
	start := p.at
	p.skip('-')
	if !p.skip('0') && !p.digits() {
		return nil, p.expected("a value")
	}
	whole := p.at
	if p.skip('.') && !p.digits() {
		return nil, p.expected("a digit")
	}
	if p.skip('e') || p.skip('E') {
		if !p.skip('+') {
			p.skip('-')
		}
		if !p.digits() {
			return nil, p.expected("a digit")
		}
	}
	if p.at == whole {
		if i, err := strconv.ParseInt(p.text[start:p.at], 10, 64); err == nil {
			return Int(i), nil
		}
	}
	f, err := strconv.ParseFloat(p.text[start:p.at], 64)
	if err != nil {
		p.at = start
		return nil, p.expected("a number that a 64-bit float can hold")
	}
	return Float(f), nil
}
