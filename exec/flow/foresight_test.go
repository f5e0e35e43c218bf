package flow

import (
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestRoomIsForeseenFromProgressWithinTheEstimateAndTheLimit(t *testing.T) {
	for _, c := range []struct {
		rows     int
		progress float32
		expected float64
		limit    int64
		want     int
	}{
		{40_000, 0.125, 1e9, 1 << 32, 480_000},
		{40_000, 0.125, 1e5, 1 << 32, 110_000},
		{40_000, 0.001, 1e9, 1 << 32, 40_000 * longestLeap},
		{40_000, 0, 1e9, 1 << 32, 360_000},
		{40_000, 1, 1e9, 1 << 32, 0},
		{40_000, 0.125, 0, 1 << 32, 0},
		{40_000, 0.125, 1e9, 1 << 27, 0},
		{1000, 0.125, 1e9, 1 << 32, 0},
	} {
		run := &Run{Pool: &Pool{Limit: c.limit}, Options: &options.Engine{Threads: 2}}
		run.SetProgress(c.progress)
		account := run.NewAccount(nil)
		if account.Expect(c.expected); account.Foresee(c.rows) != c.want {
			t.Errorf("%+v gave %d", c, account.Foresee(c.rows))
		}
	}
}
