//go:build !amd64

package wide

func gatherNear(_, _ []int64, _ []int32) int { return 0 }
