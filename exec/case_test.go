package exec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestCaseFailsOnlyInWhatARowReaches(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1})
	const rows = `UNWIND range(0, 99) AS i RETURN `
	w.expect(rows+`sum(CASE WHEN i >= 0 THEN 1 ELSE 1 / 0 END)`, "[100]")
	w.expect(rows+`sum(CASE WHEN i = 0 THEN 1000 WHEN 10 / i > 1 THEN 1 ELSE 0 END)`, "[1005]")
	w.expect(rows+`sum(CASE WHEN i >= 0 THEN 2 WHEN [i, true][0] THEN 1 END)`, "[200]")
	for _, e := range []string{`CASE WHEN i > 0 THEN 1 ELSE 1 / 0 END`, `CASE WHEN i = 1 THEN 1 WHEN 10 / i > 1 THEN 2 END`} {
		if err := w.failure(t.Context(), rows+e); !strings.Contains(err.Error(), "zero") {
			t.Errorf("%s fails with %v", e, err)
		}
	}
}

func TestCaseWithManyBranches(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1})
	for _, branches := range []int{254, 255, 256, 300} {
		var whens strings.Builder
		for i := range branches {
			fmt.Fprintf(&whens, "WHEN i <= %d THEN 'n%d' ", i, i)
		}
		w.expect(`UNWIND range(0, 399) AS i WITH i, CASE `+whens.String()+`END AS name WHERE name = 'n' + i RETURN count(*)`, fmt.Sprintf("[%d]", branches))
	}
}
