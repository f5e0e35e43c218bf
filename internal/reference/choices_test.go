package reference

import "math/rand/v2"

// choices is the source of a statement's random decisions. It records them, so that a statement
// can be made again, and made smaller by editing the record: 0 is always the simplest choice.
type choices struct {
	// random is nil in a replay, where the choices after the end of the tape are 0.
	random *rand.Rand
	tape   []int
	at     int
	// salt shifts the values of literals and leaves the statement's shape, and so its cached plan.
	salt int
}

func (c *choices) below(n int) int {
	if c.at == len(c.tape) {
		if c.random == nil {
			return 0
		}
		c.tape = append(c.tape, c.random.IntN(n))
	}
	c.at++
	return c.tape[c.at-1] % n
}

func (c *choices) chance(percent int) bool { return c.below(100) >= 100-percent }

// weighted returns the position of a weight.
func (c *choices) weighted(weights ...int) int {
	total := 0
	for _, w := range weights {
		total += w
	}
	i := 0
	for n := c.below(total); n >= weights[i]; i++ {
		n -= weights[i]
	}
	return i
}

func pick[T any](c *choices, from ...T) T { return from[c.below(len(from))] }
