//go:build !linux

package batch

func preferHugePages[T any]([]T) {}
