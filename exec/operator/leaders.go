package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// mostAdmitted is how many rows of a batch are looked at for better keys. Those left out only leave the bound looser.
const mostAdmitted = 64

// leaders holds the best distinct keys so far, in order. Once they fill the window, the last is a bound for the groups in it.
type leaders struct {
	bar
	window
	best  [][]value.Value
	tried []int32
}

// admit takes in the keys of some of the rows that have won.
func (l *leaders) admit(b *flow.Batch, tests []keyTest) {
	if len(l.won) == 0 || l.open() != nil || l.end == 0 || l.end > plan.MostLeaders {
		return
	}
	l.tried = l.tried[:0]
	for i := 0; i < len(l.won); i += (len(l.won)-1)/mostAdmitted + 1 {
		l.tried = append(l.tried, l.won[i])
	}
	width := len(tests)
	all := make([]value.Value, len(l.tried)*width)
	for k, test := range tests {
		v, err := test.eval(test.rows.Select(b, l.tried))
		if err != nil {
			return
		}
		for i := range l.tried {
			all[i*width+k] = v.Get(i)
		}
	}
	for ; len(all) > 0; all = all[width:] {
		if at, known := slices.BinarySearchFunc(l.best, all[:width], l.compare); !known && at < l.end {
			l.best = append(l.best[:min(len(l.best), l.end-1)], nil)
			copy(l.best[at+1:], l.best[at:])
			l.best[at] = slices.Clone(all[:width])
		}
	}
	if len(l.best) == l.end {
		l.bound = l.best[l.end-1]
	}
}
