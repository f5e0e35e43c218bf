//go:build !amd64

package wide

func addInts(_, _, _ []int64) (done int, overflow int64)      { return 0, 0 }
func subtractInts(_, _, _ []int64) (done int, overflow int64) { return 0, 0 }
func multiplySmallInts(_, _, _ []int64) int                   { return 0 }
func smallIntsToFloats([]float64, []int64) int                { return 0 }
func divideSmallInts(_, _ []int64, _ int64, _ bool) int       { return 0 }
func floats(_ FloatOp, _, _, _ []float64) int                 { return 0 }
func randoms([]float64, *Random) int                          { return 0 }
