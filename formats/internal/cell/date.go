package cell

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/uniq-db/uniq/value"
)

// DateOrder says how to read a date such as 03/04/2020.
type DateOrder uint8

// The orders. Without one, such a date is refused.
const (
	DayFirst DateOrder = iota + 1
	MonthFirst
)

// spelling is a calendar date as someone wrote it.
type spelling struct {
	year, month, day int
	// open is set when month and day may be the other way round.
	open bool
	// shows is the order that the date proves, if its digits could have been in either.
	shows DateOrder
	// rest is what follows the date.
	rest string
}

// readSpelling knows 2024-01-31, 2024/1/31, 31/01/2024, 1/31/2024, 31.01.2024, 31 Jan 2024 and
// January 31, 2024.
func readSpelling(text string) (s spelling, ok bool) {
	var parts [3]string
	var mark byte
	for i := range parts {
		if i > 0 {
			trimmed := strings.TrimLeft(text, "-/., ")
			if gap := len(text) - len(trimmed); gap == 0 || gap > 2 {
				return s, false
			}
			if i == 2 && mark != text[0] && allDigits(parts[0]) && allDigits(parts[1]) {
				return s, false
			}
			mark, text = text[0], trimmed
		}
		parts[i], text = cutWord(text)
	}
	s.rest = text
	a, b, c := smallNumber(parts[0]), smallNumber(parts[1]), smallNumber(parts[2])
	numeric := a > 0 && b > 0
	switch {
	case numeric && (mark == ' ' || mark == ','):
		return s, false
	case len(parts[0]) == 4 && a > 0 && len(parts[2]) <= 2:
		s.year, s.month, s.day = a, max(b, monthNamed(parts[1])), c
	case len(parts[2]) != 4:
		return s, false
	case a == 0:
		s.year, s.month, s.day = c, monthNamed(parts[0]), b
	case b == 0:
		s.year, s.month, s.day = c, monthNamed(parts[1]), a
	case b > 12:
		s.year, s.month, s.day, s.shows = c, a, b, MonthFirst
	case a > 12 || mark == '.':
		s.year, s.month, s.day, s.shows = c, b, a, DayFirst
	default:
		s.year, s.month, s.day, s.open = c, b, a, a != b
	}
	return s, s.year > 0 && s.month > 0 && s.month <= 12 && s.day > 0 && s.day <= 31
}

// cutWord cuts off the digits, or the letters, with which text starts.
func cutWord(text string) (word, rest string) {
	n := 0
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	if n == 0 {
		for n < len(text) && text[n]|0x20-'a' < 26 {
			n++
		}
	}
	return text[:n], text[n:]
}

func smallNumber(text string) int {
	if len(text) > 4 || !allDigits(text) {
		return 0
	}
	n, _ := strconv.Atoi(text)
	return n
}

func monthNamed(word string) int {
	for month := time.January; month <= time.December; month++ {
		if name := month.String(); len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)]) {
			return int(month)
		}
	}
	return 0
}

// isoText rewrites a date, with any time after it, in ISO 8601. What it does not know it leaves.
func (s Style) isoText(text string) (string, error) {
	date, ok := readSpelling(text)
	switch {
	case !ok:
		return text, nil
	case date.open && s.Order == 0:
		return "", ambiguousDate(text)
	case date.shows != 0 && s.Order != 0 && date.shows != s.Order:
		return "", invalid("%s does not have its day and month in the order of the other dates, or of --date-order", brief(text))
	case date.open && s.Order == MonthFirst:
		date.day, date.month = date.month, date.day
	}
	return fmt.Sprintf("%04d-%02d-%02d%s", date.year, date.month, date.day, isoSuffix(date.rest)), nil
}

func ambiguousDate(text string) error {
	return invalid("the date %s may have the day or the month first", brief(text)).
		WithHint("say which with --date-order dmy or --date-order mdy")
}

// isoSuffix rewrites what follows a date.
func isoSuffix(rest string) string {
	if clock := strings.TrimLeft(rest, "Tt, "); clock != rest {
		return "T" + isoClock(clock)
	}
	return rest
}

// isoClock rewrites times such as "9:05 PM" and "10:00:00 UTC".
func isoClock(text string) string {
	hour, rest, found := strings.Cut(text, ":")
	if !found || len(hour) > 2 || !allDigits(hour) {
		return text
	}
	h := smallNumber(hour)
	zone := strings.TrimLeft(rest, "0123456789:.,")
	rest, zone = rest[:len(rest)-len(zone)], strings.TrimLeft(zone, " \u202f")
	if half := strings.ToUpper(zone[:min(2, len(zone))]); (half == "AM" || half == "PM") && h >= 1 && h <= 12 {
		if h %= 12; half == "PM" {
			h += 12
		}
		zone = strings.TrimSpace(zone[2:])
	}
	if zone == "UTC" || zone == "GMT" {
		zone = "Z"
	}
	return fmt.Sprintf("%02d:%s%s", h, rest, zone)
}

// Date reads a date.
func (s Style) Date(text string) (value.Date, error) {
	if len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' {
		if date, err := value.ParseDate(text); err == nil {
			return date, nil
		}
	}
	v, err := s.temporal(Date, text)
	date, _ := v.(value.Date)
	return date, err
}

func (s Style) temporal(kind Kind, text string) (value.Value, error) {
	if (kind == LocalDateTime || kind == DateTime && s.Zone == "") && len(text) > len(time.DateOnly)+3 && text[4] == '-' && text[7] == '-' && text[13] == ':' {
		if v, err := value.Parse(kinds[kind].value, text); err == nil {
			return v, nil
		}
	}
	iso := strings.TrimSpace(text)
	if kind == Time || kind == LocalTime {
		iso = isoClock(iso)
	} else if whole, _, _ := strings.Cut(iso, "."); len(whole) == 5 && allDigits(whole) {
		return nil, invalid("%s is not a %s but may be a spreadsheet's number for one", brief(text), kinds[kind].name).
			WithHint("format the column as dates and save it again")
	} else {
		var err error
		if iso, err = s.isoText(iso); err != nil {
			return nil, err
		}
	}
	if kind == Date {
		iso = strings.TrimSuffix(strings.TrimSuffix(iso, "T00:00:00"), "T00:00")
	}
	if s.Zone != "" && (kind == DateTime || kind == Time) {
		iso = s.inZone(kind, iso)
	}
	return value.Parse(kinds[kind].value, iso)
}

// inZone adds the style's zone to a time that has none.
func (s Style) inZone(kind Kind, iso string) string {
	local := value.KindLocalTime
	if kind == DateTime {
		local = value.KindLocalDateTime
	}
	v, err := value.Parse(local, iso)
	if err != nil {
		return iso
	}
	iso, _ = value.Text(v)
	if strings.ContainsAny(s.Zone[:1], "+-") || s.Zone == "Z" {
		return iso + s.Zone
	}
	return iso + "[" + s.Zone + "]"
}
