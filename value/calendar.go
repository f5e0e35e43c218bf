package value

// The calendar is the proleptic Gregorian one, with weeks as in ISO 8601.
const (
	maxYear = 999_999_999
	minDate = Date(-365_243_219_162) // -999999999-01-01
	maxDate = Date(365_241_780_471)  // +999999999-12-31

	marchOfYearZero = -719_468
)

var errDateRange = outOfRange("the date is outside the years -999,999,999 to 999,999,999")

// firstOfMonth takes any month: 13 is January of the next year.
func firstOfMonth(year, month int64) Date {
	// Years are counted from March, so that a leap day ends its year. 400 of them have 146,097 days.
	months := 12*year + month - 3
	era := floorDiv(months, 400*12)
	within := uint64(months - era*400*12)
	years := within / 12
	return Date(era*146_097 + int64(365*years+years/4-years/100+(153*(within%12)+2)/5) + marchOfYearZero)
}

func monthLength(year, month int64) int64 {
	switch month {
	case 4, 6, 9, 11:
		return 30
	case 2:
		if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
			return 29
		}
		return 28
	}
	return 31
}

// firstOfWeekYear is the Monday of week 1.
func firstOfWeekYear(year int64) Date {
	fourth := firstOfMonth(year, 1) + 3
	return fourth - Date(fourth.dayOfWeek()-1)
}

func checkRange(name string, n, low, high int64) error {
	if n < low || n > high {
		return outOfRange("%s must be from %d to %d, not %d", name, low, high, n)
	}
	return nil
}

func checkYear(year int64) error { return checkRange("year", year, -maxYear, maxYear) }

// NewDate returns a calendar date, or says which part is out of range.
func NewDate(year, month, day int64) (Date, error) {
	if year < -maxYear || year > maxYear || month < 1 || month > 12 || day < 1 || day > 28 && day > monthLength(year, month) {
		return 0, firstError(checkYear(year), checkRange("month", month, 1, 12), checkRange("day", day, 1, monthLength(year, month)))
	}
	return firstOfMonth(year, month) + Date(day-1), nil
}

func weekDate(year, week, day int64) (Date, error) {
	first := firstOfWeekYear(year)
	if err := firstError(checkYear(year), checkRange("week", week, 1, int64(firstOfWeekYear(year+1)-first)/7),
		checkRange("dayOfWeek", day, 1, 7)); err != nil {
		return 0, err
	}
	return (first + Date(7*(week-1)+day-1)).checked()
}

func quarterDate(year, quarter, day int64) (Date, error) {
	first := firstOfMonth(year, 3*quarter-2)
	if err := firstError(checkYear(year), checkRange("quarter", quarter, 1, 4),
		checkRange("dayOfQuarter", day, 1, quarterLength(year, quarter))); err != nil {
		return 0, err
	}
	return first + Date(day-1), nil
}

func quarterLength(year, quarter int64) int64 {
	return int64(firstOfMonth(year, 3*quarter+1) - firstOfMonth(year, 3*quarter-2))
}

func ordinalDate(year, day int64) (Date, error) {
	if err := firstError(checkYear(year), checkRange("ordinalDay", day, 1, 337+monthLength(year, 2))); err != nil {
		return 0, err
	}
	return firstOfMonth(year, 1) + Date(day-1), nil
}

// NewLocalTime returns a time of day, or says which part is out of range.
func NewLocalTime(hour, minute, second, nanosecond int64) (LocalTime, error) {
	if err := firstError(checkRange("hour", hour, 0, 23), checkRange("minute", minute, 0, 59),
		checkRange("second", second, 0, 59), checkRange("nanosecond", nanosecond, 0, nanosPerSecond-1)); err != nil {
		return 0, err
	}
	return LocalTime((hour*3600+minute*60+second)*nanosPerSecond + nanosecond), nil
}

func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (d Date) checked() (Date, error) {
	if d < minDate || d > maxDate {
		return 0, errDateRange
	}
	return d, nil
}

// leapCycle has the days of four years from a first of March, the last of them a leap day.
var leapCycle = func() (days [1461]struct{ year, month, day, _ uint8 }) {
	year, month, day := int64(0), int64(3), int64(1)
	for i := range days {
		days[i].year, days[i].month, days[i].day = uint8(year), uint8(month), uint8(day)
		if day++; day > 28 && day > monthLength(year, month) {
			year, month, day = year+month/12, month%12+1, 1
		}
	}
	return days
}()

// Civil returns the year, the month from 1 and the day from 1.
func (d Date) Civil() (year, month, day int64) {
	// This undoes firstOfMonth. Counted in quarters of a day, all centuries have one length.
	const erasBefore = 2 * maxYear / 400
	quarters := 4*uint64(d) + (4*(erasBefore*146_097-marchOfYearZero) + 3)
	days := uint32(quarters%146_097) / 4
	in := leapCycle[days%1461]
	return int64(quarters/146_097*100) + int64(days/1461*4+uint32(in.year)) - 400*erasBefore, int64(in.month), int64(in.day)
}

// dayOfWeek is 1 on a Monday.
func (d Date) dayOfWeek() int64 { return floorMod(int64(d)+3, 7) + 1 }

func (d Date) week() (year, week int64) {
	y, w := d.GoTime().ISOWeek()
	return int64(y), int64(w)
}

func (d Date) quarter() (quarter, day int64) {
	year, month, _ := d.Civil()
	quarter = (month + 2) / 3
	return quarter, int64(d-firstOfMonth(year, 3*quarter-2)) + 1
}

// Plus adds months, keeping the day unless the month is too short for it, and then days.
func (d Date) Plus(months, days int64) (Date, error) {
	const span = int64(maxDate - minDate) // bounds both counts, so that nothing below overflows
	if months < -span || months > span || days < -span || days > span {
		return 0, errDateRange
	}
	if months != 0 {
		year, month, day := d.Civil()
		months += 12*year + month - 1
		year, month = floorDiv(months, 12), floorMod(months, 12)+1
		d = firstOfMonth(year, month) + Date(min(day, monthLength(year, month))-1)
	}
	return (d + Date(days)).checked()
}
