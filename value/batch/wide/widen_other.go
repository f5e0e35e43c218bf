//go:build !amd64

package wide

func widen[S int8 | int16 | int32]([]int64, []S) int { return 0 }
func widenCodes([]uint16, []int8) int                { return 0 }
