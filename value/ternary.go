package value

// Ternary is a truth value of three-valued logic.
type Ternary uint8

// The truth values, ordered so that AND is min and OR is max.
const (
	False Ternary = iota
	Unknown
	True
)

// TernaryOf returns True or False.
func TernaryOf(b bool) Ternary {
	if b {
		return True
	}
	return False
}

// Not is Cypher's NOT.
func (t Ternary) Not() Ternary { return True - t }

// And is Cypher's AND.
func (t Ternary) And(u Ternary) Ternary { return min(t, u) }

// Or is Cypher's OR.
func (t Ternary) Or(u Ternary) Ternary { return max(t, u) }

// Xor is Cypher's XOR.
func (t Ternary) Xor(u Ternary) Ternary {
	if t == Unknown || u == Unknown {
		return Unknown
	}
	return TernaryOf(t != u)
}

// Value returns a Bool, or null for Unknown.
func (t Ternary) Value() Value {
	if t == Unknown {
		return nil
	}
	return Bool(t == True)
}
