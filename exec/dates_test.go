package exec

import (
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestDatesMoveByTheirOwnDays(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1},
		`UNWIND range(0, 99) AS i CREATE (:D {i: i, day: CASE WHEN i <> 50 THEN date('2024-02-20') END, last: date('+999999999-12-01')})`)
	for expr, want := range map[string]string{
		`d.day + duration({days: d.i})`:              `[99, '2024-02-20', '2024-05-29']`,
		`d.day - duration({weeks: d.i, days: -d.i})`: `[99, '2022-07-06', '2024-02-20']`,
		`d.day + duration({years: 1, days: d.i})`:    `[99, '2025-02-20', '2025-05-30']`,
		`d.day + duration({days: d.i * 100000000})`:  `[99, '2024-02-20', '+27107303-07-05']`,
	} {
		w.expect(`MATCH (d:D) WITH `+expr+` AS x RETURN count(x), toString(min(x)), toString(max(x))`, want)
	}
	if _, _, err := w.run(t.Context(), `MATCH (d:D) RETURN max(d.last + duration({days: d.i}))`); err == nil || !strings.Contains(err.Error(), "outside the years") {
		t.Errorf("a date past the last gives %v", err)
	}
}
