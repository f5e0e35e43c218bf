// Package simd holds the inner loops of vector search: assembly for AVX2, AVX-512 and NEON,
// chosen at run time, and a portable twin of each. The build tag purego leaves the assembly out.
//
// Sums over float32 vectors are taken in float64. They cannot overflow or underflow, and differ
// between processors only in the last bits of a float64.
//
// It is part of the engine and not offered as API.
package simd

// instructionSet names a family of kernels.
type instructionSet string

const portable instructionSet = "portable"

// active is the family in use. Only tests change it.
var active = supported()[0]

// InstructionSet names the kernels that this process runs.
func InstructionSet() string { return string(active) }

// Dot returns a·b. As in all the functions here, b must be at least as long as a.
func Dot(a, b []float32) float64 { return dot(a, b[:len(a)]) }

// SquaredL2 returns |a−b|².
func SquaredL2(a, b []float32) float64 { return squaredL2(a, b[:len(a)]) }

// Products returns a·b, a·a and b·b in one pass.
func Products(a, b []float32) (ab, aa, bb float64) { return products(a, b[:len(a)]) }

const (
	// CodeAlign divides the length of every code row, so that a row is whole cache lines.
	CodeAlign = 64
	// CodeTrailer is the number of bytes that end a code row: its scale and then its bias, each
	// a little-endian float32. The bytes before them are signed codes from -127 to 127.
	CodeTrailer = 8
)

// ScoreCodes sets out[i] to (query·codes)·scale·factor + bias for row slots[i] of rows. The query
// is as long as a row and has zeros in place of the trailer. Every family gives the same bits.
//
// The caller vouches that each slot is a row of rows: the assembly does not check.
func ScoreCodes(query, rows []byte, slots []uint32, factor float32, out []float32) {
	if len(slots) > 0 {
		scoreCodes(query, rows, slots, factor, out[:len(slots)])
	}
}

// ColumnBlock divides the number of columns that ScoreColumns works on.
const ColumnBlock = 32

// ScoreColumns sets out[j] to bias[j] + Σ x[d]·matrix[d·len(out)+j], and returns the least of them.
func ScoreColumns(x, matrix, bias, out []float32) float32 {
	if len(x) == 0 || len(out) == 0 || len(out)%ColumnBlock != 0 {
		panic("simd: ScoreColumns needs a vector and whole blocks of columns")
	}
	return scoreColumns(x, matrix[:len(x)*len(out)], bias[:len(out)], out)
}
