package wide

// Place appends a digit in base size to each of places: 0 for a null, and otherwise one more than
// the value's distance from least. It reports false if such a digit does not fit. nulls may be empty.
func Place[T uint16 | int64](places []int32, values []T, nulls []bool, least T, size int32) bool {
	places = places[:len(values)]
	if len(nulls) != 0 {
		nulls = nulls[:len(values)]
	}
	done, fit := place(places, values, nulls, int64(least), size)
	outside, limit := 0, uint64(size-1)
	places, values = places[done:], values[done:]
	if len(nulls) == 0 {
		for i, x := range values {
			at := uint64(int64(x) - int64(least))
			places[i], outside = places[i]*size+int32(at)+1, outside|bit(at >= limit)
		}
		return fit && outside == 0
	}
	for i, null := range nulls[done:] {
		at, present := uint64(int64(values[i])-int64(least)), bit(!null)
		places[i], outside = places[i]*size+(int32(at)+1)*int32(present), outside|bit(at >= limit)&present
	}
	return fit && outside == 0
}
