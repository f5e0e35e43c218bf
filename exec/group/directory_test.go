package group

import (
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/value/batch"
)

func TestATableKeepsItsGroupsAsItLeapsAndIsUsedAgain(t *testing.T) {
	const rows = 2000
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 34}, Options: &options.Engine{Threads: 1}, BatchRows: rows}
	account := run.NewAccount(nil)
	table, key, groups := NewTable(account), &batch.Vector{}, make([]int32, rows)
	for round, size := range []struct{ expected, actual int }{{300, 150}, {300, 170}, {0, 400}, {300, 10}, {40, 90}, {0, 130}} {
		table.Reset()
		account.Expect(float64(size.expected * rows / 2))
		for i := range 2 * size.actual {
			run.SetProgress(float32(i+1) / float32(size.actual))
			first := i % size.actual * rows
			key.Reset(batch.Int, rows)
			for row := range key.Ints {
				key.Ints[row] = int64((first+row)*7 + round)
			}
			must(t, table.Assign([]*batch.Vector{key}, groups))
			for row, g := range groups {
				if int(g) != first+row {
					t.Fatalf("in round %d, key %d has the group %d", round, first+row, g)
				}
			}
		}
	}
}
