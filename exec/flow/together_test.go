package flow

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestEachCallRunsOnceAndAtTheSameTimeAsTheOthers(t *testing.T) {
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for round := range 300 {
				calls := make([]int, 1+round%5)
				var arrived sync.WaitGroup
				arrived.Add(len(calls))
				err := Together(len(calls), new(atomic.Bool), func(i int) error {
					arrived.Done()
					arrived.Wait()
					calls[i]++
					return nil
				})
				for i, n := range calls {
					if n != 1 || err != nil {
						t.Errorf("call %d of %d ran %d times: %v", i, len(calls), n, err)
					}
				}
				if round%10 == 0 {
					time.Sleep(linger) // so that some helpers are leaving when they are wanted
				}
			}
		})
	}
	callers.Wait()
	for deadline := time.Now().Add(time.Minute); lingering.count.Load() != 0; time.Sleep(linger) {
		if time.Now().After(deadline) {
			t.Fatalf("%d helpers never left", lingering.count.Load())
		}
	}
}

func TestAFailureOutranksTheStopsThatItCauses(t *testing.T) {
	var halt atomic.Bool
	err := Together(3, &halt, func(i int) error {
		if i == 2 {
			panic("broken")
		}
		for !halt.Load() {
			time.Sleep(linger)
		}
		return ErrStopped
	})
	if err == nil || errors.Is(err, ErrStopped) {
		t.Errorf("got %v, want the panic as an error", err)
	}
}
