// Package progress carries word of long work, such as an index build, to whoever waits for it.
//
// It is part of the engine and not offered as API.
package progress

import "context"

// Listener hears that done of total steps of a task are over. Any goroutine may call it.
type Listener func(task string, done, total int64)

type key struct{}

// With returns a context whose work reports to listen.
func With(ctx context.Context, listen Listener) context.Context {
	return context.WithValue(ctx, key{}, listen)
}

// Report tells the context's listener, if it has one. It is cheap enough for every thousand rows.
func Report(ctx context.Context, task string, done, total int64) {
	if listen, ok := ctx.Value(key{}).(Listener); ok {
		listen(task, done, total)
	}
}
