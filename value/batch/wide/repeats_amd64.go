package wide

// gatherNear stops at the first block with a row that is not among the four from its first on.
func gatherNear(dst, src []int64, rows []int32) int {
	if n := whole(len(rows), 8); n > 0 && len(src) >= 4 {
		return gatherNearAVX2(&dst[0], &src[0], &rows[0], n, len(src)-4)
	}
	return 0
}

//go:noescape
func gatherNearAVX2(dst, src *int64, rows *int32, n, lastFirst int) (done int)
