//go:build !amd64 || amd64.v3

package value

func sameRoots(_, _, _ []float64) int { return 0 }
