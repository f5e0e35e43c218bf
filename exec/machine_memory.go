package exec

import (
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/pbnjay/memory"
)

// machineMemory returns the bytes that the machine has, or its container if that has fewer.
var machineMemory = sync.OnceValue(func() int64 {
	const unknown = 4 << 30
	total := memory.TotalMemory()
	if total == 0 {
		total = unknown
	}
	if limit, err := memlimit.FromCgroup(); err == nil {
		total = min(total, limit)
	}
	return int64(total)
})
