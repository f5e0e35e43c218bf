package schema

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func TestNamesDoNotLeakBetweenVersions(t *testing.T) {
	history := []*Catalog{New()}
	for i := range 3000 {
		last := history[i]
		if _, _, err := last.WithKey("rolled back"); err != nil {
			t.Fatal(err)
		}
		next, id, err := last.WithKey(fmt.Sprint("k", i))
		if err != nil || id != value.KeyID(i+1) || next.Version() == last.Version() || !next.SameDeclarations(last) {
			t.Fatalf("key %d got the id %d, %v", i, id, err)
		}
		history = append(history, next)
	}
	for n, c := range history {
		_, sawLater := c.KeyID(fmt.Sprint("k", n))
		_, sawRolledBack := c.KeyID("rolled back")
		if sawLater || sawRolledBack || c.KeyName(value.KeyID(n+1)) != "" {
			t.Fatalf("version %d has a name that it was not given", n)
		}
		if name := fmt.Sprint("k", n/2); n > 0 {
			if id, _ := c.KeyID(name); c.KeyName(id) != name {
				t.Fatalf("version %d lost %s", n, name)
			}
		}
	}
}

func TestLabelsFillGapsAndThenRunOut(t *testing.T) {
	c := New().WithID(Owner{Name: "Last"}, MaxID)
	_, id, err := c.WithLabel("First")
	if id != 1 || err != nil {
		t.Fatalf("got the id %d, %v", id, err)
	}
	c = New()
	for i := range MaxID {
		if c, _, err = c.WithLabel(fmt.Sprint(i)); err != nil {
			t.Fatal(err)
		}
	}
	_, _, err = c.WithLabel("OneMore")
	if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind != fault.Limit {
		t.Fatalf("got %v, want the limit", err)
	}
}

func fullCatalog() *Catalog {
	book := Owner{Name: "Book"}
	c := New().WithID(book, 7)
	c, _, _ = c.WithKey("not UTF-8 \xff")
	c = must(c.WithDefinition(Definition{Owner: book, Strict: true, State: Hidden, Properties: []Property{
		{Name: "tags", Type: must(ParseType("LIST<VECTOR(3)>")), Rules: Rules{MaxItems: new(0)}},
		{Name: "n", Type: Type{Base: Int64}, Required: true, Rules: Rules{Max: "9007199254740993", AllowedKeys: []string{}}},
	}}))
	c = must(c.WithDefinition(Definition{Owner: Owner{"Book", true}, Sources: []string{"Book"}}))
	c = must(c.WithConstraint(Constraint{"k", Existence, book, []string{"n"}}))
	c = must(c.WithIndex(Index{Name: "gone", Kind: UIDIndex}))
	c = must(c.WithIndex(Index{Name: "x", Kind: VectorIndex, Owner: book, Properties: []string{"v"}, Options: value.Map{"m": value.Int(8), "f": value.Float(8)}}))
	c = must(c.WithoutIndex("gone"))
	return must(c.WithMetadata(Metadata{Name: "library", Extra: value.Map{"day": value.Date(3)}}))
}

func TestStoredFormKeepsEverything(t *testing.T) {
	c := fullCatalog()
	stored := must(c.Encode())
	back := must(Decode(stored))
	if !reflect.DeepEqual(c.declared, back.declared) || !bytes.Equal(stored, must(back.Encode())) {
		t.Errorf("got %+v, want %+v", back.declared, c.declared)
	}
	if x := back.Index("x"); x.ID != 2 || x.Label != 7 || back.KeyName(x.Keys[0]) != "v" || back.HiddenLabels()[0] != 7 {
		t.Errorf("the ids came back as %+v", x)
	}
}

func TestDamagedStoredFormIsAnError(t *testing.T) {
	stored := must(fullCatalog().Encode())
	for n := range stored {
		if _, err := Decode(stored[:n]); err == nil {
			t.Fatalf("the first %d bytes decode", n)
		}
		flipped := bytes.Clone(stored)
		flipped[n] ^= 0x81
		if c, err := Decode(flipped); (c == nil) == (err == nil) {
			t.Fatalf("byte %d: got %v, %v", n, c, err)
		}
	}
}

func TestParseType(t *testing.T) {
	for text, want := range map[string]string{
		"int": "INT64", "Float32": "FLOAT32", "vector ( 768 )": "VECTOR(768)", "List<List<string>>": "LIST<LIST<STRING>>",
		"DATE[]": "LIST<DATE>", "LIST<ANY>": "LIST", "zoned datetime": "DATETIME",
		"VECTOR": "", "VECTOR(0)": "", "VECTOR(16385)": "", "LIST<": "", "LIST<>": "", "INT33": "", "": "",
	} {
		got, err := ParseType(text)
		if (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("%q gave %v, %v, want %q", text, got, err, want)
		}
	}
}
