package jsonpath_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	rfc "github.com/theory/jsonpath"

	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/valuetest"
)

func parse(t *testing.T, text string) *jsonpath.Path {
	t.Helper()
	path, err := jsonpath.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func document(t *testing.T, text string) value.Value {
	t.Helper()
	v, err := value.ParseJSON(text, 0)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// matches returns the JSON text of each match.
func matches(t *testing.T, path string, doc value.Value) (found []string) {
	t.Helper()
	err := parse(t, path).Each(value.EncodeDocument(doc), nil, func(match string) bool {
		v, err := value.DecodeDocument(match)
		found = append(found, string(value.AppendJSON(nil, v)))
		return err == nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestWalkAgreesWithTheLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	segments := []string{".a", ".b", "['']", ".名", "[0]", "[-1]", "[*]", ".*", "..a", "..*", "[0,'a',0]", "[1:]", "[::-2]", "[?@.a]", "[?@<1]", "[?@=='a'||!@[0]]"}
	for range 10000 {
		doc, path := valuetest.JSON(r, 4), "$"
		for range r.IntN(4) {
			path += segments[r.IntN(len(segments))]
		}
		decoder := json.NewDecoder(strings.NewReader(string(value.AppendJSON(nil, doc))))
		decoder.UseNumber()
		var native any
		if err := decoder.Decode(&native); err != nil {
			t.Fatal(err)
		}
		var want []string
		for _, match := range rfc.MustParse(path).Select(native) {
			text, err := json.Marshal(match)
			if err != nil {
				t.Fatal(err)
			}
			want = append(want, string(text))
		}
		// The library visits members in no fixed order.
		got := matches(t, path, doc)
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Fatalf("%s in %s: got %v, want %v", path, value.Format(doc), got, want)
		}
	}
}

func TestFiltersAreExact(t *testing.T) {
	for _, c := range [][3]string{
		{`$[?@ == 9007199254740993]`, `[9007199254740992, 9007199254740993]`, `9007199254740993`},
		{`$[?@ > 9007199254740992]`, `[9007199254740992, 9007199254740993]`, `9007199254740993`},
		{`$[?@ > false]`, `[true]`, ``},
		{`$[?@.x <= @.y]`, `[{}]`, `{}`},
		{`$[?@.x == @.y].y`, `[{"x": [1], "y": [1.0]}]`, `[1.0]`},
		{`$[?match(@, 'a|b')]`, `["a", "ax", "xb", "b"]`, `"a" "b"`},
		{`$[?match(@, @.missing)]`, `["a"]`, ``},
		{`$[?count(@[?@ >= $[1]]) == 1 && !(@[0] != '<,)')]`, `[["<,)", 1, 5], 5]`, `["<,)",1,5]`},
		{`$..[?@ > 0]`, `{"b": 2, "c": {"z": 4}, "a": 1}`, `1 2 4`},
	} {
		if got := strings.Join(matches(t, c[0], document(t, c[1])), " "); got != c[2] {
			t.Errorf("%s in %s: got %s", c[0], c[1], got)
		}
	}
}

func TestSimplePathsHaveOneSpellingAndDoNotAllocate(t *testing.T) {
	const want = `$.a[*]["b c"][-1]`
	for _, text := range []string{want, `$['a'].*[ 'b c' ][-1]`} {
		if got := parse(t, text).String(); got != want {
			t.Errorf("%s became %s", text, got)
		}
	}
	path, doc, found := parse(t, want), value.EncodeDocument(document(t, `{"a": [{"b c": [1]}]}`)), false
	yield := func(string) bool { found = true; return true }
	if n := testing.AllocsPerRun(10, func() { _ = path.Each(doc, nil, yield) }); n != 0 || !found {
		t.Errorf("%v allocations; found: %v", n, found)
	}
}

func TestLimitsAndCancellation(t *testing.T) {
	if _, err := jsonpath.Parse("$[?" + strings.Repeat("(", 5000)); err == nil || !strings.Contains(err.Error(), "levels deep") {
		t.Errorf("got %v", err)
	}
	deep := value.EncodeDocument(document(t, strings.Repeat("[", 200)+strings.Repeat("]", 200)))
	stop := errors.New("stop")
	err := parse(t, "$"+strings.Repeat("..*", 20)+".x").Each(deep, func() error { return stop }, func(string) bool { return true })
	if !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
}

func TestEditsLeaveTheOriginal(t *testing.T) {
	const original = `{"a":[1,{"b":2}]}`
	doc := document(t, original)
	for path, want := range map[string][2]string{
		"$.a[-1].b": {`{"a":[1,{"b":9}]}`, `{"a":[1,{}]}`},
		"$.a[0]":    {`{"a":[9,{"b":2}]}`, `{"a":[{"b":2}]}`},
		"$.a[2]":    {`{"a":[1,{"b":2},9]}`, original},
		"$.x.y":     {`{"a":[1,{"b":2}],"x":{"y":9}}`, original},
		"$.a[3]":    {"error", original},
		"$.a.b":     {"error", original},
		"$.a[*]":    {"error", "error"},
	} {
		show := func(v value.Value, err error) string {
			if err != nil {
				return "error"
			}
			return string(value.AppendJSON(nil, v))
		}
		p := parse(t, path)
		if got := [2]string{show(p.Set(doc, value.Int(9))), show(p.Remove(doc))}; got != want || show(doc, nil) != original {
			t.Errorf("%s: got %v, leaving %s", path, got, show(doc, nil))
		}
	}
}
