package value

import (
	"fmt"
	"strings"
)

// String returns the date in ISO 8601, with a sign if the year is not from 0 to 9999.
func (d Date) String() string { return string(d.Append(make([]byte, 0, 16))) }

// Append appends what String returns.
func (d Date) Append(dst []byte) []byte {
	year, month, day := d.Civil()
	if year < 0 || year > 9999 {
		return fmt.Appendf(dst, "%+05d-%02d-%02d", year, month, day)
	}
	digit := func(n int64) byte { return '0' + byte(n%10) }
	return append(dst, digit(year/1000), digit(year/100), digit(year/10), digit(year), '-', digit(month/10), digit(month), '-', digit(day/10), digit(day))
}

// String returns the time in ISO 8601, without the seconds and groups of decimals that are zero.
func (t LocalTime) String() string { return string(t.append(make([]byte, 0, 18))) }

func (t LocalTime) append(dst []byte) []byte {
	seconds, nanos := uint32(t/nanosPerSecond), uint32(t%nanosPerSecond)
	hour, minute, second := byte(seconds/3600), byte(seconds/60%60), byte(seconds%60)
	if dst = append(dst, '0'+hour/10, '0'+hour%10, ':', '0'+minute/10, '0'+minute%10); second == 0 && nanos == 0 {
		return dst
	}
	if dst = append(dst, ':', '0'+second/10, '0'+second%10); nanos != 0 {
		dst = append(dst, '.')
	}
	for ; nanos != 0; nanos = nanos % 1_000_000 * 1_000 {
		group := nanos / 1_000_000
		dst = append(dst, '0'+byte(group/100), '0'+byte(group/10%10), '0'+byte(group%10))
	}
	return dst
}

// String returns the time and its offset in ISO 8601.
func (t Time) String() string { return LocalTime(t.Nanos).String() + formatOffset(t.Offset) }

// String returns the date and time in ISO 8601.
func (t LocalDateTime) String() string { return string(t.Append(make([]byte, 0, 32))) }

// Append appends what String returns.
func (t LocalDateTime) Append(dst []byte) []byte {
	return t.Clock().append(append(t.Date().Append(dst), 'T'))
}

// String returns the date, time and offset in ISO 8601, and then any zone name in brackets.
func (t DateTime) String() string {
	text := t.Local().String() + formatOffset(t.Offset)
	if t.Zone != "" {
		text += "[" + t.Zone + "]"
	}
	return text
}

func formatOffset(offset int32) string {
	if offset == 0 {
		return "Z"
	}
	sign := '+'
	if offset < 0 {
		sign, offset = '-', -offset
	}
	text := fmt.Sprintf("%c%02d:%02d", sign, offset/3600, offset/60%60)
	if offset%60 != 0 {
		text += fmt.Sprintf(":%02d", offset%60)
	}
	return text
}

// String returns the duration in ISO 8601, each part with its own sign.
func (d Duration) String() string {
	if d == (Duration{}) {
		return "PT0S"
	}
	text := []byte("P")
	part := func(n int64, unit byte) {
		if n != 0 {
			text = fmt.Appendf(text, "%d%c", n, unit)
		}
	}
	part(d.Months/12, 'Y')
	part(d.Months%12, 'M')
	part(d.Days, 'D')
	if d.Seconds == 0 && d.Nanos == 0 {
		return string(text)
	}
	text = append(text, 'T')
	seconds, nanos, sign := d.Seconds, d.Nanos, ""
	if seconds < 0 && nanos > 0 {
		seconds, nanos, sign = seconds+1, nanosPerSecond-nanos, "-"
	}
	part(seconds/3600, 'H')
	part(seconds/60%60, 'M')
	if seconds %= 60; nanos == 0 {
		part(seconds, 'S')
		return string(text)
	}
	decimal := fmt.Sprintf("%s%d.%09d", sign, max(seconds, -seconds), nanos)
	return string(text) + strings.TrimRight(decimal, "0") + "S"
}
