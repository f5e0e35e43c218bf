package function

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

func listFunctions() []*definition {
	list := param("list", listT)
	element := func(i value.Int) body {
		return func(_ *Env, args []value.Value) (value.Value, error) { return value.Index(args[0], i) }
	}
	return []*definition{
		define("head", "The first element of a list.", anyT, element(0), list),
		define("last", "The last element of a list.", anyT, element(-1), list),
		define("tail", "A list without its first element.", listT, tail, list),
		define("reverse", "A list or a string in reverse order.", listT|stringT, unary(reverse), param("input", listT|stringT)),
		// openCypher wants range's types checked when it runs, as an argument error.
		define("range", "The integers from start to end, both included.", listT, rangeList,
			param("start", anyT), param("end", anyT), param("step", anyT)).optional(1),
	}
}

func listOf[T value.Value](items []T) value.List {
	list := make(value.List, len(items))
	for i, item := range items {
		list[i] = item
	}
	return list
}

func stringList(items []string) value.List {
	list := make(value.List, len(items))
	for i, item := range items {
		list[i] = value.String(item)
	}
	return list
}

func tail(_ *Env, args []value.Value) (value.Value, error) {
	return value.Slice(args[0], value.Int(1), value.Int(math.MaxInt64))
}

func reverse(v value.Value) value.Value {
	switch v := v.(type) {
	case value.String:
		return value.String(reversed([]rune(v)))
	case value.Array:
		return reversed(v)
	case value.Vector:
		return reversed(v)
	}
	return reversed(v.(value.List))
}

func reversed[S ~[]E, E any](s S) S {
	s = slices.Clone(s)
	slices.Reverse(s)
	return s
}

// Range checks range's arguments, none of them null, and returns its first element, its step and
// its length, which stops at math.MaxInt64. It lets UNWIND count without making the list.
func Range(args []value.Value) (start, step, length int64, err error) {
	bounds := [3]int64{2: 1}
	for i, arg := range args {
		n, ok := arg.(value.Int)
		if !ok {
			return 0, 0, 0, fault.New(fault.Argument, "InvalidArgumentType", "range() needs INTEGER arguments, not %s", value.KindOf(arg))
		}
		bounds[i] = int64(n)
	}
	start, end, step := bounds[0], bounds[1], bounds[2]
	var steps uint64
	switch {
	case step == 0:
		return 0, 0, 0, outOfRange("the step of range() cannot be 0")
	case step > 0 && start <= end:
		steps = uint64(end-start) / uint64(step)
	case step < 0 && start >= end:
		steps = uint64(start-end) / uint64(-step)
	default:
		return start, step, 0, nil
	}
	return start, step, int64(min(steps, math.MaxInt64-1)) + 1, nil
}

func rangeList(env *Env, args []value.Value) (value.Value, error) {
	start, step, length, err := Range(args)
	if err != nil {
		return nil, err
	}
	if err := reserveEach(env, length, value.Size(value.Int(0))); err != nil {
		return nil, err
	}
	list := make(value.List, length)
	for i := range list {
		if err := env.checkAt(i); err != nil {
			return nil, err
		}
		list[i] = value.Int(start + int64(i)*step)
	}
	return list, nil
}

// reserveEach reserves count items of a size, even where their product overflows.
func reserveEach(env *Env, count int64, size int) error {
	const beyondAnyMemory = 1 << 60
	bytes, ok := value.MultiplyInts(count, int64(size))
	if !ok || bytes > beyondAnyMemory {
		bytes = beyondAnyMemory
	}
	return env.Reserve(bytes)
}
