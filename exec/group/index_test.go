package group

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func drawKeys(r *rand.Rand, makers []int) *flow.Batch {
	b := &flow.Batch{N: 1 + r.IntN(60)}
	for k := range makers {
		if r.IntN(10) == 0 {
			makers[k] = r.IntN(len(keyMakers))
		}
		b.Cols = append(b.Cols, drawKey(r, makers[k], b.N, 2<<r.IntN(7), 1))
	}
	return b
}

func keysAt(b *flow.Batch, keys, row int) value.List {
	list := value.List{}
	for _, column := range b.Cols[:keys] {
		list = append(list, column.Get(row))
	}
	return list
}

func TestIndexListsTheEqualRowsInOrderOfTask(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}, Options: &options.Engine{Threads: 5}, BatchRows: 4}
	r := rand.New(rand.NewPCG(11, 11))
	// Each shape has three parts, and an index of wanted keys.
	var all [6][]*Index
	for shape := range all {
		for range 4 {
			all[shape] = append(all[shape], NewIndex(shape%3, run.NewAccount(nil)))
		}
	}
	for i := range 300 {
		run.Begin(context.Background(), nil, nil)
		w, indexes, keys, numbered := &flow.Worker{Run: run}, all[i%6], i%3, i%6 < 3
		for _, x := range indexes {
			x.Reset()
		}
		parts, makers := indexes[:1+r.IntN(3)], make([]int, keys)
		probe := drawKeys(r, makers)
		var wanted *Index
		if keys > 0 && r.IntN(3) == 0 {
			wanted = indexes[3]
			must(t, wanted.Add(probe, nil), wanted.Seal(w, nil))
		}
		var added []value.List
		for task := range 1 + r.IntN(8) {
			b, numbers := drawKeys(r, makers), &batch.Vector{}
			numbers.Reset(batch.Int, b.N)
			for row := range b.N {
				numbers.Ints[row], added = int64(len(added)), append(added, keysAt(b, keys, row))
			}
			if numbered {
				b.Cols = append(b.Cols, numbers)
			}
			part := parts[r.IntN(len(parts))]
			part.Begin(task)
			must(t, part.Add(b, wanted))
		}
		x, groups := parts[0], make([]int32, probe.N)
		must(t, x.Seal(w, parts[1:]))
		new(Prober).Match(x, probe.Cols, groups)
		for row, g := range groups {
			var got, want []int64
			for number, other := range added {
				if value.Equal(keysAt(probe, keys, row), other) == value.True {
					want = append(want, int64(number))
				}
			}
			for j := 0; numbered && j < len(x.Members(g)); j++ {
				got = append(got, x.Rows.Cols[keys].Ints[x.Members(g)[j]])
			}
			if len(x.Members(g)) != len(want) || numbered && !slices.Equal(got, want) {
				t.Fatalf("case %d: %v has %d partners %v, want %v", i, keysAt(probe, keys, row), len(x.Members(g)), got, want)
			}
		}
		run.End()
	}
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}
