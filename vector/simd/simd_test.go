package simd

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func forEachFamily(t *testing.T, test func(t *testing.T, r *rand.Rand)) {
	defer func(was instructionSet) { active = was }(active)
	for _, active = range supported() {
		t.Run(InstructionSet(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// floats is followed in memory by NaNs, which spoil any sum that reads too far.
func floats(r *rand.Rand, n int, scale float64) []float32 {
	v := slices.Repeat([]float32{float32(math.NaN())}, n+32)[:n]
	for i := range v {
		v[i] = float32(r.NormFloat64() * scale)
	}
	return v
}

func TestSumsMatchTheirTwins(t *testing.T) {
	forEachFamily(t, func(t *testing.T, r *rand.Rand) {
		for n := range 200 {
			scale := []float64{1, 1e30, 1e-30}[n%3]
			a, b := floats(r, n, scale), floats(r, n, scale)
			Prefetch(a)
			ab, aa, bb := Products(a, b)
			wantAB, wantAA, wantBB := productsPortable(a, b)
			for name, pair := range map[string][2]float64{
				"a·b": {ab, wantAB}, "a·a": {aa, wantAA}, "b·b": {bb, wantBB},
				"Dot": {Dot(a, b), wantAB}, "SquaredL2": {SquaredL2(a, b), squaredL2Portable(a, b)},
			} {
				if !(math.Abs(pair[0]-pair[1]) <= 1e-11*scale*scale) {
					t.Fatalf("%s of %d elements = %g, want %g", name, n, pair[0], pair[1])
				}
			}
		}
	})
}

func TestScoreCodesMatchesItsTwinExactly(t *testing.T) {
	forEachFamily(t, func(t *testing.T, r *rand.Rand) {
		for _, stride := range []int{64, 128, 832, 16448} {
			const count = 20
			rows := make([]byte, count*stride)
			for slot, row := range slices.Collect(slices.Chunk(rows, stride)) {
				for j := range row {
					row[j] = byte([]int{127, -127, r.IntN(255) - 127}[min(slot, 2)])
				}
				binary.LittleEndian.PutUint32(row[stride-8:], math.Float32bits(r.Float32()))
				binary.LittleEndian.PutUint32(row[stride-4:], math.Float32bits(r.Float32()))
			}
			for n := range count {
				query := make([]byte, stride)
				copy(query, rows[n*stride:][:stride-CodeTrailer])
				slots := make([]uint32, n)
				for i, slot := range r.Perm(n) {
					slots[i] = uint32(slot)
				}
				got, want := make([]float32, n+4), make([]float32, n+4)
				ScoreCodes(query, rows, slots, -0.3, got)
				scoreCodesPortable(query, rows, slots, -0.3, want)
				if !slices.Equal(got, want) {
					t.Fatalf("%d rows of %d bytes: got %v, want %v", n, stride, got, want)
				}
			}
		}
	})
}

func TestScoreColumnsMatchesItsTwin(t *testing.T) {
	forEachFamily(t, func(t *testing.T, r *rand.Rand) {
		for n := 1; n < 40; n++ {
			columns := ColumnBlock * (1 + n%8)
			x, matrix, bias := floats(r, n, 1), floats(r, n*columns, 1), floats(r, columns, 1)
			got, want := make([]float32, columns), make([]float32, columns)
			least := ScoreColumns(x, matrix, bias, got)
			scoreColumnsPortable(x, matrix, bias, want)
			if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }) {
				t.Fatalf("%d rows: got %v, want %v", n, got, want)
			}
			if least != slices.Min(got) {
				t.Fatalf("%d rows: least = %v, want %v", n, least, slices.Min(got))
			}
		}
	})
}
