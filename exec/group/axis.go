package group

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// axis numbers the values of one key from 1, and null as 0.
type axis struct {
	kind        batch.Kind
	dict        *batch.Dictionary
	least, size int64
}

func (a *axis) fits(key *batch.Vector) bool {
	return key.Kind == a.kind && (key.Kind != batch.Dict || key.Dict == a.dict)
}

// place takes places on by one key, and reports false if a value lies outside the axis.
func (a *axis) place(places []int32, key *batch.Vector) bool {
	size := int32(a.size + 1)
	switch key.Kind {
	case batch.Dict:
		return wide.Place(places, key.Codes, key.Nulls, 0, size)
	case batch.Bool:
		for i, x := range key.Bools {
			places[i] = places[i]*size + int32(1+flow.Bit(x))
		}
		for i, null := range key.Nulls {
			places[i] -= int32((1 + flow.Bit(key.Bools[i])) * flow.Bit(null))
		}
		return true
	default:
		return wide.Place(places, key.Ints, key.Nulls, a.least, size)
	}
}

// flagOutside flags the integers that lie outside the axis.
func (a *axis) flagOutside(outside []bool, key *batch.Vector) {
	for i, x := range key.Ints {
		outside[i] = outside[i] || uint64(x-a.least) >= uint64(a.size) && !key.IsNull(i)
	}
}

// cover stretches the axis over a vector of integers, and beyond on the side where it grew.
func (a *axis) cover(key *batch.Vector) {
	least, greatest := int64(math.MaxInt64), int64(math.MinInt64)
	for i, x := range key.Ints {
		if !key.IsNull(i) {
			least, greatest = min(least, x), max(greatest, x)
		}
	}
	if least > greatest {
		least, greatest = a.least, a.least
	}
	const safe = 1 << 62
	if least < -safe || greatest > safe && (key.Kind == batch.Int || key.Kind == batch.Float) {
		*a = axis{kind: key.Kind, size: maxCells}
		return
	}
	if a.kind == key.Kind {
		end := a.least + a.size - 1
		if least = min(least, a.least); least < a.least {
			least -= a.size / 2
		}
		if greatest = max(greatest, end); greatest > end {
			greatest += a.size / 2
		}
	}
	*a = axis{kind: key.Kind, least: least, size: int64(min(uint64(greatest-least), maxCells)) + 1}
}

// onAxis returns key as an axis reads it. Floats get Ints, in which any but a whole number lies outside every axis.
func (p *Prober) onAxis(key *batch.Vector) *batch.Vector {
	if key.Kind != batch.Float {
		return key
	}
	wholes := batch.Resize(p.wholes.Ints, len(key.Floats))
	for i, x := range key.Floats {
		whole := int64(x)
		if float64(whole) != x {
			whole = math.MinInt64
		}
		wholes[i] = whole
	}
	p.wholes.Kind, p.wholes.N, p.wholes.Nulls, p.wholes.Ints = key.Kind, key.N, key.Nulls, wholes
	return &p.wholes
}
