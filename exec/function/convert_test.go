package function

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestShortDecimalsAreReadAsStrconvReadsThem(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 50_000 {
		text := make([]byte, r.IntN(19))
		for i := range text {
			text[i] = "01234567899."[r.IntN(12)]
		}
		want, err := strconv.ParseFloat(string(text), 64)
		if got, valid := ParseFloat(string(text)); valid != (err == nil) || got != want {
			t.Fatalf("%q is the float %v, %t; want %v, %v", text, got, valid, want, err)
		}
		if want, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			if got, valid, err := ParseInteger(string(text)); got != want || !valid || err != nil {
				t.Fatalf("%q is the integer %v, %t, %v", text, got, valid, err)
			}
		}
	}
}
