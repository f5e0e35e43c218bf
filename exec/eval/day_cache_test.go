package eval

import (
	"math/rand/v2"
	"testing"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func TestCachedDaysAreThoseWorkedOut(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	var cache dayCache
	var dates, out batch.Vector
	for round := range 60 {
		// Some days share a slot, and some days and results are too far off to be kept.
		months, span := []int64{1, -7, 1 << 30}[round/4%3], []int64{50, 3 * cachedDays, 1 << 34}[round%3]
		dates.Reset(batch.Date, []int{5, fewestCachedRows}[r.IntN(2)])
		for i := range dates.Ints {
			dates.Ints[i] = r.Int64N(2*span) - span
		}
		work := func(d value.Date) (int64, bool) {
			moved, err := d.Plus(months, 0)
			return int64(moved), err == nil
		}
		if !cache.apply(dayTask{months: months}, &dates, batch.Date, &out, work) {
			t.Fatalf("round %d was refused", round)
		}
		for i, day := range dates.Ints {
			if want, _ := work(value.Date(day)); out.Ints[i] != want {
				t.Fatalf("round %d: day %d and %d months are day %d, want %d", round, day, months, out.Ints[i], want)
			}
		}
	}
}
