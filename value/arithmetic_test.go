package value_test

import (
	"math"
	"math/big"
	"testing"

	. "github.com/uniq-db/uniq/value"
)

func TestIntegerArithmeticIsExactOrFails(t *testing.T) {
	edges := []int64{0, 1, -1, 2, -2, 3037000499, 3037000500, -3037000500, 1 << 32, -1 << 31, math.MaxInt64, math.MinInt64}
	for name, c := range map[string]struct {
		ours  func(a, b Value) (Value, error)
		exact func(z, x, y *big.Int) *big.Int
	}{
		"+": {Add, (*big.Int).Add}, "-": {Subtract, (*big.Int).Sub}, "*": {Multiply, (*big.Int).Mul},
		"/": {Divide, (*big.Int).Quo}, "%": {Modulo, (*big.Int).Rem},
	} {
		for _, a := range edges {
			for _, b := range edges {
				var want Value
				if b != 0 || name != "/" && name != "%" {
					if z := c.exact(new(big.Int), big.NewInt(a), big.NewInt(b)); z.IsInt64() {
						want = Int(z.Int64())
					}
				}
				if got, err := c.ours(Int(a), Int(b)); got != want || (err != nil) != (want == nil) {
					t.Errorf("%d %s %d = %v, %v", a, name, b, got, err)
				}
			}
		}
	}
}
