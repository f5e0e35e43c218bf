package wide

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRandomIsTheSameInAnyPieces(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		var whole Random
		for i := range 4 * generators {
			whole[i%4][i/4] = r.Uint64()
		}
		singly, all, lane := whole, make([]float64, generators*n), make([]float64, n)
		// Any generator is checked by moving it to the first place.
		checked := r.IntN(generators)
		for word := range singly {
			singly[word][0] = singly[word][checked]
		}
		whole.Fill(all)
		for i := range lane {
			singly.Fill(lane[i : i+1]) // one number comes from the first generator, and without the assembly
			if lane[i] != all[generators*i+checked] {
				t.Fatalf("number %d is %v, and %v when drawn alone", i, all[generators*i+checked], lane[i])
			}
		}
		for word := range whole {
			if whole[word][checked] != singly[word][0] {
				t.Fatalf("word %d of the state differs", word)
			}
		}
	})
}

func TestRandomIsEven(t *testing.T) {
	r, generator := rand.New(rand.NewPCG(1, 2)), Random{}
	for i := range 4 * generators {
		generator[i%4][i/4] = r.Uint64()
	}
	numbers := make([]float64, 200_001)
	generator.Fill(numbers)
	var pairs [100]float64
	for i := 1; i < len(numbers); i += 2 {
		pairs[int(10*numbers[i-1])*10+int(10*numbers[i])]++
	}
	// Each count has a standard deviation of 31.
	if least, most := slices.Min(pairs[:]), slices.Max(pairs[:]); math.Max(1000-least, most-1000) > 150 {
		t.Errorf("pairs of tenths come from %v to %v times, not about 1000", least, most)
	}
}
