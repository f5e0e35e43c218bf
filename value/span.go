package value

import "math"

// Span is a duration of up to 292 years, as the three numbers by which durations order. Sums and
// whole multiples of durations are those of these numbers.
type Span struct {
	// Nanos is the whole length, with months of mean length.
	Nanos, Months, Days int64
}

// The most months and days that a span has, of either sign.
const (
	MaxSpanMonths = math.MaxInt64 / (secondsPerMonth * nanosPerSecond)
	MaxSpanDays   = math.MaxInt64 / nanosPerDay
)

// Span reports false if d, or a part of it, is too long.
func (d Duration) Span() (Span, bool) {
	nanos, ok := LocalDateTime{d.meanSeconds(), d.Nanos}.Stamp()
	return Span{int64(nanos), d.Months, d.Days}, ok && isWithin(d.Months, MaxSpanMonths) && isWithin(d.Days, MaxSpanDays)
}

func isWithin(n, limit int64) bool { return uint64(n+limit) <= uint64(2*limit) }

// Duration returns the duration that s stands for.
func (s Span) Duration() Duration {
	whole := Stamp(s.Nanos).Local()
	return Duration{s.Months, s.Days, whole.Seconds - s.Months*secondsPerMonth - s.Days*secondsPerDay, whole.Nanos}
}

// IsDays reports whether s has nothing but days.
func (s Span) IsDays() bool { return s.Months|(s.Nanos-s.Days*nanosPerDay) == 0 }
