package parser

import (
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		script   string
		want     []Statement
		complete bool
	}{
		{"", nil, true},
		{" ;; // nothing", nil, true},
		{"RETURN 1", []Statement{{"RETURN 1", 0}}, false},
		{"/* a; */ RETURN ';' // b;\n; RETURN `;`; ", []Statement{{"RETURN ';'", 9}, {"RETURN `;`", 28}}, true},
		{"a;b /* c */ d", []Statement{{"a", 0}, {"b /* c */ d", 2}}, false},
		{"RETURN 'a;", []Statement{{"RETURN 'a;", 0}}, false},
		{"a; /* b;", []Statement{{"a", 0}, {"/* b;", 3}}, false},
	} {
		if got, complete := Split(c.script); !slices.Equal(got, c.want) || complete != c.complete {
			t.Errorf("Split(%q) = %v, %v; want %v, %v", c.script, got, complete, c.want, c.complete)
		}
	}
}
