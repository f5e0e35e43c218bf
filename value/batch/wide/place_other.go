//go:build !amd64

package wide

func place[T uint16 | int64]([]int32, []T, []bool, int64, int32) (done int, fit bool) { return 0, true }
