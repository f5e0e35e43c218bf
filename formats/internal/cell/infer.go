package cell

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// class is what one cell's text looks like.
type class uint16

const (
	anInt     class = 1 << iota
	aWideInt        // one that a float would round
	aFloat          // with an exponent and no mark
	nonFinite       // NaN or an infinity
	aBool
	aDate
	aLocalDateTime
	aDateTime
	anArray // of numbers, in brackets
	aMarked // a number with a point, a comma or spaces
	someText

	numbers = anInt | aWideInt | aFloat | nonFinite | aMarked
)

// example is a cell that a message can point at.
type example struct {
	line int
	text string
}

func (e *example) offer(line int, text string) {
	if e.line == 0 || line < e.line {
		*e = example{line, strings.Clone(text)}
	}
}

// Profile sums up the cells of a column.
type Profile struct {
	classes               class
	marks                 [groupSpaces + 1]example
	shows                 [MonthFirst + 1]bool
	otherDates, fractions bool
	text                  example
	texts, cells          int
}

// Add looks at a cell that is not empty.
func (p *Profile) Add(text string, line int) {
	p.cells++
	const hopeless = 1000 // cells of text after which the column's type is settled and needs no remark
	if p.texts > hopeless {
		p.texts++
		return
	}
	c := p.classify(text, line)
	if p.classes |= c; c == someText {
		p.texts++
		p.text.offer(line, text)
	}
}

func (p *Profile) classify(text string, line int) class {
	if n, ok := CanonicalInt(text); ok {
		if n > exactInts || n < -exactInts {
			return aWideInt
		}
		return anInt
	}
	if plain, m := numberMarks(text); m != notNumber {
		if !losesNothing(plain, m) {
			return someText
		}
		if m == noMarks {
			return aFloat
		}
		p.marks[m].offer(line, text)
		whole, isWhole := strings.CutSuffix(text, ".0")
		_, isInt := CanonicalInt(whole)
		p.fractions = p.fractions || !isWhole || !isInt
		return aMarked
	}
	switch {
	case strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
		return aBool
	case isNonFinite(text):
		return nonFinite
	case isBracketed(text):
		if v, err := (Style{}).Parse(Type{Kind: JSON}, text); err == nil && isNumbers(v) {
			return anArray
		}
		return someText
	}
	return p.classifyDate(text)
}

// losesNothing refuses what only looks like a number: 007, +4912345, 12E3, "1." and more digits
// than a float holds.
func losesNothing(text string, m marks) bool {
	body := strings.TrimPrefix(text, "-")
	mantissa, exponent, _ := strings.Cut(strings.ToLower(body), "e")
	switch {
	case body[0] == '+', len(mantissa) > 1 && mantissa[0] == '0' && mantissa[1]-'0' <= 9:
		return false
	case m == noMarks && trimSign(exponent) == exponent, mantissa[len(mantissa)-1]-'0' > 9:
		return false
	}
	const floatDigits = 18 // 17, and the mark
	_, err := Style{Decimal: '.'}.Float(text)
	return err == nil && len(strings.Trim(mantissa, "0.,")) <= floatDigits
}

func isNumbers(v value.Value) bool {
	list, ok := value.AsList(v)
	for _, x := range list {
		if _, isNumber := value.AsFloat(x); !isNumber {
			return false
		}
	}
	return ok
}

func (p *Profile) classifyDate(text string) class {
	date, ok := readSpelling(text)
	if !ok {
		return someText
	}
	style := Style{Order: cmp.Or(date.shows, DayFirst)}
	c, kind := aDate, Date
	if date.rest != "" {
		c, kind = aLocalDateTime, LocalDateTime
	}
	_, err := style.temporal(kind, text)
	if err != nil && date.rest != "" {
		c = aDateTime
		_, err = style.temporal(DateTime, text)
	}
	if err != nil || date.rest != "" && !strings.Contains(date.rest, ":") {
		return someText
	}
	p.shows[date.shows] = true
	p.otherDates = p.otherDates || date.open || date.shows != 0
	return c
}

// Merge adds what another profile of the same column has seen.
func (p *Profile) Merge(q *Profile) {
	keep := func(e *example, other example) {
		if other.line != 0 {
			e.offer(other.line, other.text)
		}
	}
	for m := range p.marks {
		keep(&p.marks[m], q.marks[m])
	}
	for order := range p.shows {
		p.shows[order] = p.shows[order] || q.shows[order]
	}
	keep(&p.text, q.text)
	p.classes, p.otherDates = p.classes|q.classes, p.otherDates || q.otherDates
	p.texts, p.cells, p.fractions = p.texts+q.texts, p.cells+q.cells, p.fractions || q.fractions
}

func (p *Profile) has(m marks) bool { return p.marks[m].line != 0 }

// IsLocal reports whether the column has numbers or dates whose meaning depends on the writer's country.
func (p *Profile) IsLocal() bool {
	return p.otherDates || p.HasComma() || p.has(groupPoints)
}

// HasComma reports whether a number has a comma that may be a decimal mark.
func (p *Profile) HasComma() bool { return p.has(eitherComma) || p.has(decimalComma) }

// HasDecimalComma reports whether a number has a comma that can be no other mark.
func (p *Profile) HasDecimalComma() bool { return p.has(decimalComma) }

// IsIntegers reports whether every cell is an integer as it prints.
func (p *Profile) IsIntegers() bool { return p.classes&^(anInt|aWideInt) == 0 }

// IsWhole reports whether every cell is an integer, and some are written like 12.0, as data frames do.
func (p *Profile) IsWhole() bool { return p.classes&^(anInt|aWideInt) == aMarked && !p.fractions }

// Settle returns s with what the cells prove about it filled in, where it was open. Columns of
// text prove nothing.
func Settle(s Style, profiles ...*Profile) Style {
	var point, comma, dayFirst, monthFirst bool
	for _, p := range profiles {
		if p.classes&someText == 0 {
			point, comma = point || p.has(decimalPoint), comma || p.has(decimalComma)
			dayFirst, monthFirst = dayFirst || p.shows[DayFirst], monthFirst || p.shows[MonthFirst]
		}
	}
	s.Decimal = cmp.Or(s.Decimal, alone[byte](point, '.', comma, ','))
	s.Order = cmp.Or(s.Order, alone(dayFirst, DayFirst, monthFirst, MonthFirst))
	return s
}

// alone returns the one of a and b that was seen, or zero if both or neither were.
func alone[T any](sawA bool, a T, sawB bool, b T) (seen T) {
	switch {
	case sawA && !sawB:
		return a
	case sawB && !sawA:
		return b
	}
	return seen
}

// Infer returns the narrowest type that changes no cell's meaning. Decimal commas count only if
// commas is set, since "1,2" may be a list. The remark, if any, says why a column that looks
// typed is text. A cell that s leaves ambiguous fails when it is read.
func (p *Profile) Infer(s Style, commas bool) (t Type, remark string) {
	c := p.classes
	switch {
	case c == 0:
	case p.IsIntegers():
		t.Kind = Int
	case c&^numbers == 0 && c&aWideInt == 0 && c != nonFinite:
		return p.inferNumber(s, commas)
	case c == aBool:
		t.Kind = Bool
	case c == anArray:
		t.Kind = JSON
	case p.shows[DayFirst] && p.shows[MonthFirst]:
		remark = "it has dates with the day first and dates with the month first"
	case c == aDate:
		t.Kind = Date
	case c == aLocalDateTime:
		t.Kind = LocalDateTime
	case c == aDateTime:
		t.Kind = DateTime
	case p.texts > 0 && 2*p.texts <= p.cells && !allDigits(p.text.text):
		remark = p.text.String()
	}
	return t, remark
}

func (e example) String() string { return fmt.Sprintf("line %d has %s", e.line, brief(e.text)) }

func (p *Profile) inferNumber(s Style, commas bool) (Type, string) {
	foreign, decimals := []marks{decimalComma, groupPoints}, []marks{decimalPoint, eitherPoint}
	if s.Decimal == ',' && commas {
		foreign, decimals = []marks{decimalPoint, groupCommas}, []marks{decimalComma, eitherComma}
	}
	if !s.Fixed && !p.has(decimals[0]) {
		foreign = append(foreign, groupPoints, groupSpaces) // addresses and telephone numbers look like these
		if s.Decimal == ',' && commas {
			foreign = foreign[:3]
		}
	}
	for _, m := range foreign {
		if p.has(m) {
			return Type{}, p.marks[m].String() + ", which --decimal could make a number"
		}
	}
	if p.classes&(aFloat|nonFinite) != 0 || p.has(decimals[0]) || p.has(decimals[1]) {
		return Type{Kind: Float}, ""
	}
	return Type{Kind: Int}, ""
}
