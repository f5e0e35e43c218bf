package parser

import (
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

func mustScan(t testing.TB, text string) Shape {
	t.Helper()
	shape, err := Scan(text, Limits{})
	if err != nil {
		t.Fatalf("Scan(%q): %v", text, err)
	}
	return shape
}

func TestScanLiftsLiterals(t *testing.T) {
	for text, want := range map[string]string{
		`1 -2 1_000 0x1F 0o17 07 09 010 1.5 .5 1e3 1E-2 9223372036854775808 12ab`: `[1, 2, 1000, 31, 15, 7, 9, 1.5, 0.5, 1000.0, 0.01]`,
		`a1 $1 [*1..3] n.x[0] // 5`:                          `[1, 3, 0]`,
		`'a\tb' "it's" '\d' '\u00e9\uD83D\uDE00' '\uD83D'`:   `['a\tb', 'it\'s', '\\d', 'é😀']`,
		`[1, -2.5, 'a', TRUE, null, -9223372036854775808]`:   `[[1, -2.5, 'a', true, null, -9223372036854775808]]`,
		"[{a: 1, `b c`: [], a: {}}, [ /* c */ 2]]":           "[[{a: {}, `b c`: []}, [2]]]",
		`[[1, 2], x, [3, [4, y], 5], [6, 7]] [[8]] [1, 2, ]`: `[[1, 2], 3, 4, 5, [6, 7], [[8]], 1, 2]`,
		`-[{a: 1}]- {b: [2, 3]}`:                             `[1, [2, 3]]`,
	} {
		lifted := value.List{}
		for _, l := range mustScan(t, text).Literals {
			lifted = append(lifted, l.Value)
		}
		if got := value.Format(lifted); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestKeyTellsShapesApart(t *testing.T) {
	owners := map[string]int{}
	for group, texts := range [][]string{
		{"RETURN 1", "RETURN 0x2A"},
		{"RETURN 1.0", "RETURN 2e5"},
		{"RETURN ''", `RETURN "a\n"`},
		{"RETURN  1"},
		{"RETURN -1", "RETURN -7"},
		{"RETURN [1, 2]", "RETURN [3,4,null,-5]"},
		{"RETURN [1, 'a']"},
		{"RETURN [1]", "RETURN [2]"},
		{"RETURN true"},
		{"RETURN false"},
	} {
		key := mustScan(t, texts[0]).Key
		if other, taken := owners[key]; taken {
			t.Errorf("%q has the key of group %d", texts[0], other)
		}
		owners[key] = group
		for _, text := range texts {
			if mustScan(t, text).Key != key {
				t.Errorf("%q and %q have different keys", text, texts[0])
			}
		}
	}
	if _, err := Scan(mustScan(t, "RETURN 1").Key, Limits{}); err == nil {
		t.Error("a key was accepted as a statement")
	}
}

func TestPlace(t *testing.T) {
	from, to := "RETURN f(1)/'a'+g", "RETURN f(1000)/''+g"
	for _, mark := range []string{"f", "1", ")", "'", "+", "g"} {
		at := func(text string) fault.Pos { return place(strings.Index(text, mark)) }
		if got := mustScan(t, to).Place(at(from), mustScan(t, from)); got != at(to) {
			t.Errorf("%s moved to %d, not %d", mark, got, at(to))
		}
	}
}

func BenchmarkScan(b *testing.B) {
	for b.Loop() {
		if _, err := Scan("MATCH (p:Person {id: 123456}) RETURN p.firstName, p.lastName", Limits{}); err != nil {
			b.Fatal(err)
		}
	}
}
