package value

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestScalingWithIntegersIsExact(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	number := func() int64 { return r.Int64() >> r.IntN(64) >> r.IntN(48) * (1 - 2*r.Int64N(2)) }
	quick := 0
	for range 40_000 {
		d, divide := Duration{number(), number(), number(), r.Int32N(nanosPerSecond) * r.Int32N(2)}, r.IntN(2) == 0
		by := []Value{Int(number()), Float(float64(number()) / math.Pow10(r.IntN(12))), Float(r.Float64()), Int(math.MinInt64)}[r.IntN(10)/3]
		got, err := d.Scaled(by, divide)
		if want, wantErr := d.scaledExactly(by, divide); got != want || (err == nil) != (wantErr == nil) {
			t.Fatalf("%v scaled by %v, dividing %v, is %v, %v; want %v, %v", d, by, divide, got, err, want, wantErr)
		}
		if top, bottom := smallFraction(by); top != 0 {
			if _, ok := d.timesFraction(top, bottom); ok {
				quick++
			}
		}
	}
	if quick < 1000 {
		t.Errorf("only %d were scaled with integers", quick)
	}
}

func TestAmountsAddUpAsFractionsDo(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	units := []string{"years", "months", "weeks", "days", "hours", "minutes", "seconds"}
	for range 5000 {
		text, amounts := "P", Map{}
		var exact fractionSum
		for i, unit := range units {
			amount := Float(float64(r.Int64N(2e12)>>r.IntN(41)-r.Int64N(3)) / math.Pow10(r.IntN(12)*r.IntN(2)))
			if text += map[string]string{"hours": "T"}[unit]; unit == "seconds" || r.IntN(3) == 0 {
				factor, _ := rational(amount)
				exact.addScaled(durationUnits[unit], factor)
				text, amounts[unit] = text+strconv.FormatFloat(float64(amount), 'f', -1, 64)+"YMWDHMS"[i:i+1], amount
			}
		}
		want, _ := exact.result()
		parsed, err1 := ParseDuration(text)
		if made, err2 := DurationFromMap(amounts); parsed != want || made != want || err1 != nil || err2 != nil {
			t.Fatalf("%s is %v, %v, and from a map %v, %v; want %v", text, parsed, err1, made, err2, want)
		}
	}
}
