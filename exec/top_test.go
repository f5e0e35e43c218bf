package exec

import (
	"fmt"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestWorkersShareTheBoundOfALargeLimit(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"keep_top"}},
		`UNWIND range(0, 19999) AS i CREATE (:P {id: i, few: i * 31 % 7, spread: i * 7919 % 20011, mixed: `+mixedValue+`,
			text: CASE WHEN i % 11 > 0 THEN 'the same start ' + toString(i * 613 % 5003) END})`)
	for _, keys := range []string{`p.spread`, `p.id DESC`, `p.id`, `p.few DESC, p.spread`, `p.text, p.id`, `p.text DESC, p.id`, `p.mixed, p.spread DESC`} {
		for _, page := range []string{`LIMIT 100`, `SKIP 600 LIMIT 5`} {
			text := fmt.Sprintf(`MATCH (p:P) RETURN p.id ORDER BY %s %s`, keys, page)
			want := w.rows(text)
			for threads := 2; threads <= 3; threads++ {
				w.with(options.Engine{Threads: threads, BatchRows: 8}).expect(text, want...)
			}
		}
	}
	// Every bound ties with many rows here, of which enough must be kept.
	w.with(options.Engine{Threads: 2, BatchRows: 8}).expect(`MATCH (p:P) WITH p.few AS few ORDER BY few LIMIT 900 RETURN few, count(*)`, `[0, 900]`)
}
