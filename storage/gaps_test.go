package storage

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func TestScansAroundDeletedRows(t *testing.T) {
	r, rng := ring{TB: t}, rand.New(rand.NewPCG(1, 1))
	var err error
	r.Store, err = Open(InMemory, Options{GroupShift: 10})
	r.ok(err)
	defer r.Close()
	const rows = 3000
	want := func(key value.KeyID, i uint32) value.Value {
		if i%(uint32(key)+5) == 0 && key != 1 {
			return nil
		}
		return []value.Value{value.Int(i), value.Float(i) / 3, value.String(rune('a' + i%3)), value.String(rune(i)), value.Date(i)}[key-1]
	}
	r.write(func(tx *Tx) error {
		for _, name := range []string{"a", "b", "c", "d", "e"} {
			_, err := tx.KeyID(name)
			r.ok(err)
		}
		for i := range uint32(rows) {
			var props []Property
			for key := value.KeyID(1); key <= 5; key++ {
				props = append(props, Property{key, want(key, i)})
			}
			_, err := tx.CreateNode(nil, props)
			r.ok(err)
		}
		return nil
	})
	for round := range 30 {
		r.write(func(tx *Tx) error {
			for _, i := range []uint32{rng.Uint32N(rows), rng.Uint32N(rows), uint32(round) * 512 % rows, 1023 + uint32(round)/9} {
				_, _, err := tx.DeleteNode(value.MakeVID(0, i), false)
				r.ok(err)
			}
			return nil
		})
		if round%2 == 0 {
			r.ok(r.Checkpoint(t.Context()))
		}
		s, seen := r.published.Load(), int64(0)
		var got batch.Vector
		r.ok(s.EachNodeBatch(0, func(ids *batch.Vector) error {
			seen += int64(ids.N)
			// Ids out of order are gathered.
			if at := 1 + rng.IntN(ids.N-3); round%3 == 0 && !ids.Dense {
				slices.Reverse(ids.Ints[at : at+2])
				ids.Runs = nil
			}
			for key := value.KeyID(1); key <= 5; key++ {
				r.ok(s.ReadProperty(key, ids, &got))
				for i, id := range ids.Ints {
					if !s.NodeExists(value.VID(id)) || got.N != ids.N || got.Get(i) != want(key, uint32(id)) {
						t.Fatalf("round %d: key %d of node %d is %v", round, key, id, got.Get(i))
					}
				}
			}
			return nil
		}))
		if seen != s.Nodes(0).Count() {
			t.Fatalf("round %d: scanned %d of %d nodes", round, seen, s.Nodes(0).Count())
		}
	}
}
