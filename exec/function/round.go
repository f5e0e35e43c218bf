package function

import (
	"math"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// A rounding says whether to move away from zero. The digits that are dropped are not all zero,
// and half is -1, 0 or 1 as they come to less than, just or more than a half.
type rounding func(negative, odd bool, half int) bool

var roundings = map[string]rounding{
	"UP":        func(_, _ bool, _ int) bool { return true },
	"DOWN":      func(_, _ bool, _ int) bool { return false },
	"CEILING":   func(negative, _ bool, _ int) bool { return !negative },
	"FLOOR":     func(negative, _ bool, _ int) bool { return negative },
	"HALF_UP":   func(_, _ bool, half int) bool { return half >= 0 },
	"HALF_DOWN": func(_, _ bool, half int) bool { return half > 0 },
	"HALF_EVEN": func(_, odd bool, half int) bool { return half > 0 || half == 0 && odd },
}

// round follows Neo4j: with no mode, a tie goes up at precision 0 and away from zero at any other.
func round(_ *Env, args []value.Value) (value.Value, error) {
	x, precision, mode := number(args[0]), 0.0, roundings["HALF_UP"]
	if len(args) > 1 {
		if precision = math.Trunc(number(args[1])); precision < 0 || math.IsNaN(precision) {
			return nil, outOfRange("the precision of round() must be 0 or more, not %s", value.Format(args[1]))
		}
	}
	if len(args) > 2 {
		if mode = roundings[strings.ToUpper(text(args[2]))]; mode == nil {
			return nil, invalid("unknown rounding mode %s", value.Brief(args[2])).
				WithHint("use UP, DOWN, CEILING, FLOOR, HALF_UP, HALF_DOWN or HALF_EVEN")
		}
	} else if precision == 0 {
		whole := math.Floor(x)
		if x-whole >= 0.5 {
			whole++
		}
		return value.Float(whole), nil
	}
	if len(args) == 2 {
		return value.Float(Round(x, int(min(precision, beyondAnyFloat)))), nil
	}
	return value.Float(roundDecimal(x, int(min(precision, beyondAnyFloat)), mode)), nil
}

const beyondAnyFloat = 400

// Round is round() without a mode, for a precision from 1.
func Round(x float64, precision int) float64 {
	// A tie of so few digits is what its nearest float prints as, so comparing the floats compares the decimals.
	if size, scale := math.Abs(x), math.Pow10(min(precision, 22)); scale < 1e22 && size*scale < 1e13 && x != 0 {
		whole := math.Floor(size * scale)
		up := 0
		if size >= (10*whole+5)/(10*scale) {
			up = 1 // so that there is no branch to mispredict
		}
		if whole += float64(up); whole == 0 {
			return 0
		}
		return math.Copysign(whole/scale, x)
	}
	return roundDecimal(x, precision, roundings["HALF_UP"])
}

// roundDecimal rounds the decimal that x prints as, so that 2.675 is a tie.
func roundDecimal(x float64, precision int, away rounding) float64 {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', -1, 64), ".")
	if len(fraction) <= precision {
		return x
	}
	// A float prints at most 17 significant digits, so these fit.
	kept, _ := strconv.ParseInt(whole+fraction[:precision], 10, 64)
	if away(x < 0, kept%2 == 1, strings.Compare(fraction[precision:], "5")) {
		kept++
	}
	if x < 0 {
		kept = -kept
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatInt(kept, 10)+"e-"+strconv.Itoa(precision), 64)
	return rounded
}
