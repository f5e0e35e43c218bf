package flow

import (
	"math"
	"runtime"
	"runtime/metrics"
	"sync"
	"weak"
)

// headroom is memory that is never read or written. Go's collector runs whenever the heap has
// doubled, and does not see mapped files. In a program that holds little else, the values that
// lookups return, or the strings that functions make, would have it run hundreds of times a
// second and take most of a core. With this in the heap it runs a sixth as often.
type headroom [16 << 20]byte

const (
	// churnBytes is after how many bytes, made by the functions on one worker, a pool wants headroom.
	churnBytes = 16 << 20
	// yieldBytes is after how many a goroutine lets the collector run. While every core is busy it would
	// otherwise wait some 10 ms for its turn, during which each store of a pointer is several times slower.
	yieldBytes = 512 << 10
)

// YieldToCollector is for a goroutine whose count of garbage has just grown by some bytes to a total.
func YieldToCollector(total, bytes int64) {
	if total/yieldBytes != (total-bytes)/yieldBytes {
		runtime.Gosched()
	}
}

// NoteChurn tells of bytes that will soon be garbage.
func (w *Worker) NoteChurn(bytes int64) {
	bytes = min(bytes, churnBytes)
	w.made += bytes
	YieldToCollector(w.made, bytes)
	if w.made >= churnBytes {
		w.made = 0
		w.Pool.MakeHeadroom()
	}
}

// sharedHeadroom is the process's one headroom, which lasts while a pool holds it.
var sharedHeadroom struct {
	sync.Mutex
	weak.Pointer[headroom]
}

// MakeHeadroom spares the collector work until Stop, in a program that makes much garbage.
func (p *Pool) MakeHeadroom() {
	if p.headroom.Load() != nil || p.closed.Load() || !wantsHeadroom() {
		return
	}
	sharedHeadroom.Lock()
	defer sharedHeadroom.Unlock()
	room := sharedHeadroom.Value()
	if room == nil {
		room = new(headroom)
		sharedHeadroom.Pointer = weak.Make(room)
	}
	p.headroom.Store(room)
}

// wantsHeadroom is false in a program that has tuned the collector itself.
func wantsHeadroom() bool {
	settings := []metrics.Sample{{Name: "/gc/gogc:percent"}, {Name: "/gc/gomemlimit:bytes"}}
	metrics.Read(settings)
	return settings[0].Value.Uint64() == 100 && settings[1].Value.Uint64() == math.MaxInt64
}
