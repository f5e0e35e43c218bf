package batch

import "github.com/uniq-db/uniq/value"

// MaxMixedInt bounds the size of the integers among mixed numbers, which floats hold exactly.
const MaxMixedInt = 1 << 53

// mixedNumbers has all the numbers as floats, and then a flag for those that are integers. Only
// the vector's own Nulls count.
var mixedNumbers = &Recipe{Makes: value.KindFloat, width: 2, bytes: value.SlotSize}

// ResetMixed is Reset for integers and floats in one Composite vector. It returns Mixed.
func (v *Vector) ResetMixed(n int) (numbers []float64, isInt []bool) {
	v.Compose(mixedNumbers, n)
	v.Fields[0].Reset(Float, n)
	v.Fields[1].Reset(Bool, n)
	return v.Mixed()
}

// IsMixed reports whether v holds integers and floats, unboxed.
func (v *Vector) IsMixed() bool { return v.Kind == Composite && v.Recipe == mixedNumbers }

// Mixed returns the numbers of a vector for which IsMixed holds, and which of them are integers.
func (v *Vector) Mixed() (numbers []float64, isInt []bool) {
	return v.Fields[0].Floats, v.Fields[1].Bools
}

func (v *Vector) mixedAt(i int) value.Value {
	numbers, isInt := v.Mixed()
	if isInt[i] {
		return value.Int(numbers[i])
	}
	return value.Float(numbers[i])
}

// WindowFloats makes v show mixed numbers as floats, which compare and hash as they do.
func (v *Vector) WindowFloats(mixed *Vector) {
	v.Window(&mixed.Fields[0], 0, mixed.N)
	v.Nulls = mixed.Nulls
}
