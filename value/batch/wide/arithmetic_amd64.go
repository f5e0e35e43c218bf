package wide

// The sign of overflow tells whether there was one.
func addInts(out, a, b []int64) (done int, overflow int64) {
	if done = whole(len(out), 4); done > 0 {
		overflow = -addIntsAVX2(&out[0], &a[0], &b[0], done)
	}
	return done, overflow
}

func subtractInts(out, a, b []int64) (done int, overflow int64) {
	if done = whole(len(out), 4); done > 0 {
		overflow = -subtractIntsAVX2(&out[0], &a[0], &b[0], done)
	}
	return done, overflow
}

// multiplySmallInts counts none as done unless all operands have 32 bits.
func multiplySmallInts(out, a, b []int64) int {
	if n := whole(len(out), 4); n > 0 && multiplyIntsAVX2(&out[0], &a[0], &b[0], n) {
		return n
	}
	return 0
}

// smallIntsToFloats counts none as done unless all have 52 bits.
func smallIntsToFloats(out []float64, ints []int64) int {
	if n := whole(len(out), 4); n > 0 && toFloatsAVX2(&out[0], &ints[0], n) {
		return n
	}
	return 0
}

// divideSmallInts counts none as done unless all of a lie from 0 up to 2⁵⁰. It multiplies a[i]+½ by
// the reciprocal: the true product is at least ½/divisor from an integer, and the error is half of that at most.
func divideSmallInts(out, a []int64, divisor int64, remainder bool) int {
	if n := whole(len(out), 4); n > 0 && divideIntsAVX2(&out[0], &a[0], n, float64(divisor), 1/float64(divisor), remainder) {
		return n
	}
	return 0
}

func floats(op FloatOp, out, a, b []float64) int {
	n := whole(len(out), 4)
	if n > 0 {
		floatsAVX2(&out[0], &a[0], &b[0], n, int(op))
	}
	return n
}

func randoms(out []float64, state *Random) int {
	n := whole(len(out), generators)
	if n > 0 {
		randomsAVX2(&out[0], n, state)
	}
	return n
}

//go:noescape
func addIntsAVX2(out, a, b *int64, n int) (overflows int64)

//go:noescape
func subtractIntsAVX2(out, a, b *int64, n int) (overflows int64)

//go:noescape
func multiplyIntsAVX2(out, a, b *int64, n int) (fit bool)

//go:noescape
func toFloatsAVX2(out *float64, ints *int64, n int) (fit bool)

//go:noescape
func divideIntsAVX2(out, a *int64, n int, divisor, reciprocal float64, remainder bool) (fit bool)

//go:noescape
func floatsAVX2(out, a, b *float64, n, op int)

//go:noescape
func randomsAVX2(out *float64, n int, state *Random)
