package eval

import (
	"slices"
	"time"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func isDate(day int64) bool {
	_, err := value.Date(day).Plus(0, 0)
	return err == nil
}

func isMapOfInts(v *batch.Vector) bool {
	for i := 0; v.Holds(value.KindMap) && i < len(v.Fields); i++ {
		if v.Fields[i].Kind != batch.Int || len(v.Fields[i].Nulls) != 0 {
			return false
		}
	}
	return v.Holds(value.KindMap)
}

// makeDates is date() for a datetime, or for a year, a month and a day, in a map or written as 2006-01-02.
func makeDates(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	if len(args) != 0 && args[0].Kind.IsStamp() {
		out.Reset(batch.Date, args[0].N)
		out.InheritNulls(args[0])
		datesOf(out.Ints, args[0].Ints)
		return true, nil
	}
	if len(args) == 0 || !args[0].IsText() && (!isMapOfInts(args[0]) || !slices.Equal(args[0].Recipe.Keys, []string{"day", "month", "year"})) {
		return false, nil
	}
	v := args[0]
	out.Reset(batch.Date, v.N)
	out.InheritNulls(v)
	for i := range out.Ints {
		var year, month, day int64
		if v.IsText() {
			year, month, day = dateParts(v.Str(i))
		} else {
			year, month, day = v.Fields[2].Ints[i], v.Fields[1].Ints[i], v.Fields[0].Ints[i]
		}
		if out.Ints[i] = 0; v.IsNull(i) {
			continue
		}
		date, err := value.NewDate(year, month, day)
		if out.Ints[i] = int64(date); err != nil {
			return false, nil
		}
	}
	return true, nil
}

func datesOf(days, stamps []int64) {
	for i, s := range stamps[:len(days)] {
		days[i] = int64(value.Stamp(s).Date())
	}
}

// dateParts gives a month of 0 for a text of any other form.
func dateParts(text string) (year, month, day int64) {
	if len(text) != len(time.DateOnly) || text[4] != '-' || text[7] != '-' {
		return 0, 0, 0
	}
	var digits int64
	for _, at := range [...]int{0, 1, 2, 3, 5, 6, 8, 9} {
		if digits = digits*10 + int64(text[at]-'0'); text[at]-'0' > 9 {
			return 0, 0, 0
		}
	}
	return digits / 10_000, digits / 100 % 100, digits % 100
}
