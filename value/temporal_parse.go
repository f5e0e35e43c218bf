package value

import (
	"errors"
	"strings"
)

// scanner reads ISO 8601 text from left to right.
type scanner struct{ rest string }

var errShape = errors.New("it is not in ISO 8601 form")

func (s *scanner) done() bool { return s.rest == "" }

func (s *scanner) take(c byte) bool {
	if s.rest == "" || s.rest[0] != c {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

// sign consumes + or -, and gives 0 if there is neither.
func (s *scanner) sign() int64 {
	switch {
	case s.take('+'):
		return 1
	case s.take('-'):
		return -1
	}
	return 0
}

// run counts the digits that come next.
func (s *scanner) run() int {
	n := 0
	for n < len(s.rest) && isDigit(s.rest[n]) {
		n++
	}
	return n
}

// number consumes up to most digits. It gives -1, which no field allows, if there are none.
func (s *scanner) number(most int) int64 {
	digits := min(most, s.run())
	if digits == 0 {
		return -1
	}
	var n int64
	for _, c := range []byte(s.rest[:digits]) {
		n = n*10 + int64(c-'0')
	}
	s.rest = s.rest[digits:]
	return n
}

// optional reads a field that may follow, with or without its separator.
func (s *scanner) optional(separator byte, digits int, absent int64) int64 {
	if len(s.rest) > 1 && s.rest[0] == separator && isDigit(s.rest[1]) {
		s.rest = s.rest[1:]
	} else if s.run() < digits {
		return absent
	}
	return s.number(digits)
}

func (s *scanner) date() (Date, error) {
	var year int64
	switch sign := s.sign(); {
	case sign != 0 && s.run() > 0 && s.run() <= 9:
		year = sign * s.number(9)
	case sign == 0 && s.run() >= 4:
		year = s.number(4)
	default:
		return 0, errShape
	}
	dashed := s.take('-')
	switch run := s.run(); {
	case s.take('W'):
		return weekDate(year, s.number(2), s.optional('-', 1, 1))
	case s.take('Q'):
		return quarterDate(year, s.number(1), s.optional('-', 2, 1))
	case run == 3:
		return ordinalDate(year, s.number(3))
	case run == 0 && !dashed:
		return NewDate(year, 1, 1)
	case run == 2 || run == 1 && dashed || run == 4 && !dashed:
		return NewDate(year, s.number(2), s.optional('-', 2, 1))
	}
	return 0, errShape
}

func (s *scanner) clock() (LocalTime, error) {
	if s.run() == 0 {
		return 0, errShape
	}
	hour, minute, second := s.number(2), s.optional(':', 2, 0), s.optional(':', 2, -1)
	if second < 0 {
		return NewLocalTime(hour, minute, 0, 0)
	}
	var nanos int64
	if s.take('.') || s.take(',') {
		digits := s.run()
		if digits == 0 {
			return 0, errShape
		}
		for nanos = s.number(9); digits < 9; digits++ {
			nanos *= 10
		}
	}
	return NewLocalTime(hour, minute, second, nanos)
}

// offset consumes nothing unless it reports true.
func (s *scanner) offset() (int32, bool) {
	if s.take('Z') || s.take('z') {
		return 0, true
	}
	start := *s
	if sign := s.sign(); sign != 0 && s.run() >= 2 {
		hours, minutes, seconds := s.number(2), s.optional(':', 2, 0), s.optional(':', 2, 0)
		if total := hours*3600 + minutes*60 + seconds; minutes < 60 && seconds < 60 && total <= maxOffset {
			return int32(sign * total), true
		}
	}
	*s = start
	return 0, false
}

func (s *scanner) localDateTime() (LocalDateTime, error) {
	date, err := s.date()
	var clock LocalTime
	if err == nil && (s.take('T') || s.take('t') || s.take(' ')) {
		clock, err = s.clock()
	}
	return date.At(clock), err
}

func (s *scanner) dateTime() (DateTime, error) {
	local, err := s.localDateTime()
	if err != nil {
		return DateTime{}, err
	}
	offset, hasOffset := s.offset()
	zone := Zone{offset: offset}
	if strings.HasSuffix(s.rest, "]") && s.take('[') {
		if zone, err = ParseZone(s.rest[:len(s.rest)-1]); err != nil {
			return DateTime{}, err
		}
		s.rest = ""
	}
	if !hasOffset {
		return zone.Resolve(local), nil
	}
	t := zone.At(local.Seconds-int64(offset), local.Nanos)
	if t.Offset != offset {
		return DateTime{}, errors.New("the zone does not have that offset at that time")
	}
	return t, nil
}

// parseWhole runs read over all of text, and words its failure.
func parseWhole[T Value](text string, read func(*scanner) (T, error)) (T, error) {
	s := scanner{text}
	v, err := read(&s)
	if err == nil && !s.done() {
		err = errShape
	}
	if err != nil {
		var zero T
		return zero, invalid("cannot read %s as a %s: %v", Brief(String(text)), zero.Kind(), err)
	}
	return v, nil
}

// ParseDate reads an ISO 8601 calendar, week or ordinal date, or a quarter date such as 2015-Q3-21.
func ParseDate(text string) (Date, error) { return parseWhole(text, (*scanner).date) }

// ParseLocalTime reads an ISO 8601 time of day.
func ParseLocalTime(text string) (LocalTime, error) {
	return parseWhole(text, func(s *scanner) (LocalTime, error) {
		s.take('T')
		return s.clock()
	})
}

// ParseTime reads an ISO 8601 time of day and an offset, which is UTC if left out.
func ParseTime(text string) (Time, error) {
	return parseWhole(text, func(s *scanner) (Time, error) {
		s.take('T')
		clock, err := s.clock()
		offset, _ := s.offset()
		return Time{int64(clock), offset}, err
	})
}

// ParseLocalDateTime reads a date and, after T or a space, a time that is midnight if left out.
func ParseLocalDateTime(text string) (LocalDateTime, error) {
	return parseWhole(text, (*scanner).localDateTime)
}

// ParseDateTime reads a local datetime and then an offset, a zone name in brackets, or both.
// With neither it is in UTC.
func ParseDateTime(text string) (DateTime, error) {
	return parseWhole(text, (*scanner).dateTime)
}

// Parse reads a value of a temporal or spatial kind from the text that Text gives for it.
func Parse(kind Kind, text string) (Value, error) {
	switch kind {
	case KindDate:
		return boxed(ParseDate(text))
	case KindLocalTime:
		return boxed(ParseLocalTime(text))
	case KindTime:
		return boxed(ParseTime(text))
	case KindLocalDateTime:
		return boxed(ParseLocalDateTime(text))
	case KindDateTime:
		return boxed(ParseDateTime(text))
	case KindDuration:
		return boxed(ParseDuration(text))
	case KindPoint:
		return boxed(ParsePoint(text))
	case KindPolygon:
		return boxed(ParsePolygon(text))
	}
	return nil, wrongType("a %s is not read from text", kind)
}

func boxed[T Value](v T, err error) (Value, error) {
	if err != nil {
		return nil, err
	}
	return v, nil
}
