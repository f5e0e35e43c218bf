package exec

import (
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pbnjay/memory"
)

// machineMemory returns the bytes that the machine has, or its container if that has fewer.
var machineMemory = sync.OnceValue(func() int64 {
	const unknown = 4 << 30
	total := memory.TotalMemory()
	if total == 0 {
		total = unknown
	}
	return int64(min(total, containerMemory(func(name string) ([]byte, error) { return os.ReadFile("/" + name) })))
})

// containerMemory returns the least limit of the process's control group on Linux and of those above it.
// In a container the group's own folder is often mounted as the root, which the walk upwards also reaches.
func containerMemory(read func(name string) ([]byte, error)) uint64 {
	limit := uint64(math.MaxUint64)
	groups, _ := read("proc/self/cgroup") // other systems have none
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if controllers := fields[1]; slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group, atRoot := path.Clean("/"+fields[2]), false; !atRoot; group, atRoot = path.Dir(group), group == "/" {
			text, _ := read(path.Join(mount, group, file)) // a missing file, like "max", sets no limit
			if bytes, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
		}
	}
	return limit
}
