package exec

import (
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// A step of the form `coalesce(s) + x` is taken one element at a time.
func TestSumsAndProductsOfListsAreThoseOfTheirSteps(t *testing.T) {
	for _, rows := range []int{0, 5} {
		w := newWorld(t, options.Engine{BatchRows: rows})
		for _, list := range []string{`range(1, i)`, `[i, 2, 3]`, `CASE WHEN i % 4 > 0 THEN [x IN range(2, i % 9) | x / 3.0] END`, `[1, 2.5, i]`, `[1, null, i]`} {
			for _, step := range []string{`+ x`, `* (x % 3 + 1)`, `+ x * 0.1`, `+ CASE WHEN x > 6 THEN 0.5 ELSE i END`, `+ toString(x)`} {
				for _, initial := range []string{`0`, `1.5`, `i`, `null`} {
					text := func(sofar string) string {
						return `UNWIND range(0, 20) AS i RETURN reduce(s = ` + initial + `, x IN ` + list + ` | ` + sofar + step + `) ORDER BY i`
					}
					w.expect(text("s"), w.rows(text("coalesce(s)"))...)
				}
			}
		}
		w.expect(`RETURN reduce(s = 1, x IN range(1, 20) | s * x)`, "[2432902008176640000]")
		if err := w.failure(t.Context(), `RETURN reduce(s = 1, x IN range(1, 21) | s * x)`); err.Detail != "IntegerOverflow" {
			t.Errorf("too large a product gives %v", err)
		}
	}
}
