package value_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/valuetest"
)

func TestKeysAndHashesAgreeWithOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	values := make([]Value, 700)
	keys := make([][]byte, len(values))
	for i := range values {
		values[i] = valuetest.Any(r, 2)
		keys[i] = AppendKey(nil, values[i])
	}
	for i, a := range values {
		for j, b := range values {
			order := Order(a, b)
			switch c := Compare(a, b); {
			case bytes.Compare(keys[i], keys[j]) != order:
				t.Fatalf("keys of %s and %s do not sort as %d", Format(a), Format(b), order)
			case order != 0 && bytes.HasPrefix(keys[i], keys[j]):
				t.Fatalf("the key of %s starts with that of %s", Format(a), Format(b))
			case order == 0 && Hash(a) != Hash(b):
				t.Fatalf("%s and %s hash differently", Format(a), Format(b))
			case order != 0 && Equal(a, b) == True, c <= Greater && int(c) != order:
				t.Fatalf("%s and %s compare against their order %d", Format(a), Format(b), order)
			}
		}
	}
}

func TestEqualAndLess(t *testing.T) {
	nan := Float(math.NaN())
	for _, c := range []struct {
		a, b        Value
		equal, less Ternary
	}{
		{Int(1), Float(1), True, False},
		{Float(1 << 53), Int(1<<53 + 1), False, True},
		{Int(math.MaxInt64), Float(1 << 63), False, True},
		{nan, nan, False, False},
		{Int(1), nan, False, False},
		{nan, String("a"), False, Unknown},
		{nil, nil, Unknown, Unknown},
		{Bool(false), Bool(true), False, True},
		{List{Int(1), nil}, List{Int(2), nil}, False, True},
		{List{Int(1), nil}, List{Int(1), Int(2)}, Unknown, Unknown},
		{Vector{1, 0.5}, Array{Int(1), Float(0.5)}, True, False},
		{Map{"a": nil}, Map{"b": nil}, False, Unknown},
		{Map{"a": nil}, Map{"a": Int(1)}, Unknown, Unknown},
		{Duration{Days: 1}, Duration{Seconds: 86400}, False, Unknown},
		{Date(1), LocalDateTime{}, False, Unknown},
	} {
		if equal, less := Equal(c.a, c.b), Compare(c.a, c.b).Less(); equal != c.equal || less != c.less {
			t.Errorf("%s and %s: = gives %v and < gives %v", Format(c.a), Format(c.b), equal.Value(), less.Value())
		}
	}
}

func TestPrefixKey(t *testing.T) {
	for text, want := range map[string]bool{"a\x00": true, "a\x00b": true, "a": false, "a\x01": false} {
		if got := bytes.HasPrefix(AppendKey(nil, String(text)), AppendPrefixKey(nil, "a\x00")); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}
