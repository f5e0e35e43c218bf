package wide

func place[T uint16 | int64](places []int32, values []T, nulls []bool, least int64, size int32) (done int, fit bool) {
	if done = whole(len(values), 8); done == 0 {
		return 0, true
	}
	var firstNull *bool
	if len(nulls) != 0 {
		firstNull = &nulls[0]
	}
	switch first := any(&values[0]).(type) {
	case *uint16:
		fit = placeCodesAVX2(&places[0], first, firstNull, done, least, int64(size))
	case *int64:
		fit = placeIntsAVX2(&places[0], first, firstNull, done, least, int64(size))
	}
	return done, fit
}

//go:noescape
func placeCodesAVX2(places *int32, values *uint16, nulls *bool, n int, least, size int64) (fit bool)

//go:noescape
func placeIntsAVX2(places *int32, values *int64, nulls *bool, n int, least, size int64) (fit bool)
