//go:build !amd64

package wide

var accelerated = false

func compareInts(Test, []bool, []int64, []int64) int               { return 0 }
func compareFloats(Test, []bool, []float64, []float64) int         { return 0 }
func trueRows([]int32, []bool, []bool) (done, n int)               { return 0, 0 }
func differingBits([]int64) (done int, differing int64)            { return 0, 0 }
func least(ints []int64, flip int64) (done int, best int64)        { return 0, ints[0] ^ flip }
func count([]int64, int64) int                                     { return 0 }
func spread([]int64, []int32, []uint32, int, int64, int32) bool    { return false }
func findEnds(string, int, byte, byte) (skipped int, found uint32) { return 0, 0 }
func screen([]byte, []string, []string) bool                       { return false }
