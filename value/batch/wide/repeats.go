package wide

// GatherRepeats sets dst[i] to src[rows[i]], for rows that mostly repeat the one before or follow it closely.
func GatherRepeats(dst, src []int64, rows []int32) {
	const block = 8
	for dst = dst[:len(rows)]; len(rows) > 0; {
		done, end := gatherNear(dst, src, rows), len(rows)
		if accelerated {
			end = min(done+block, end)
		}
		for i := done; i < end; i++ {
			dst[i] = src[rows[i]]
		}
		dst, rows = dst[end:], rows[end:]
	}
}
