package exec

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestContainerMemory(t *testing.T) {
	for _, c := range []struct {
		groups string
		limits map[string]string
		want   uint64
	}{
		{"", nil, math.MaxUint64},
		{"0::/a/b\n", map[string]string{"a/b/memory.max": "max\n"}, math.MaxUint64},
		{"0::/a/b\n", map[string]string{"a/b/memory.max": "900\n", "a/memory.max": "700\n", "c/memory.max": "1\n"}, 700},
		{"0::/\n", map[string]string{"memory.max": "500\n"}, 500},
		{"0::/../outside\n", map[string]string{"memory.max": "400\n"}, 400},
		{"5:cpu:/x\n4:blkio,memory:/docker/1\n", map[string]string{"memory/memory.limit_in_bytes": "300\n", "x/memory.max": "1\n"}, 300},
	} {
		files := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for name, text := range c.limits {
			files["sys/fs/cgroup/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := containerMemory(files.ReadFile); got != c.want {
			t.Errorf("%q with %v: %d, want %d", c.groups, c.limits, got, c.want)
		}
	}
}
