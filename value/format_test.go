package value

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestFloatsPrintInTheirShortestForm(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		x := float64(r.Int64N(1<<r.IntN(60))) / math.Pow10(r.IntN(6)) * float64(1-2*r.IntN(2))
		if x != 0 && r.IntN(4) == 0 {
			x = math.Nextafter(x, 0)
		}
		want := strconv.FormatFloat(x, 'f', -1, 64)
		if !strings.Contains(want, ".") {
			want += ".0"
		}
		if got := string(AppendFloat(nil, x, 64)); got != want {
			t.Fatalf("%s prints as %s", want, got)
		}
	}
}
