//go:build !amd64 || amd64.v3

package wide

func smallSines(_, _ []float64, _ bool) int { return 0 }
