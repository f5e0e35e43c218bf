package schemafile

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/schema"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func parsed(t *testing.T, text []byte) *File {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestBothOfUnisFormsSayTheSame(t *testing.T) {
	documented, coded := parsed(t, fixture(t, "library.uni.json")), parsed(t, fixture(t, "library.code.json"))
	if len(coded.Warnings) != 1 || !strings.Contains(coded.Warnings[0], "bits_per_subvector") {
		t.Errorf("the warnings are %q", coded.Warnings)
	}
	coded.Warnings = nil
	for _, f := range []*File{documented, coded} {
		slices.SortFunc(f.Indexes, func(a, b schema.Index) int { return strings.Compare(a.Name+a.Path, b.Name+b.Path) })
		for i, x := range f.Indexes {
			if len(x.Options) == 0 {
				f.Indexes[i].Options = nil
			}
		}
	}
	if !reflect.DeepEqual(documented, coded) {
		t.Errorf("got\n%+v\nand\n%+v", documented, coded)
	}
}

func TestWIAsOtherSpellings(t *testing.T) {
	f := parsed(t, []byte(byteOrderMark+`{
		"nodeTypes": [{"label": "User", "properties": [
			{"propertyName": "mail", "dataType": "string", "required": false, "unique": true, "indexed": true, "validation": {"maxLength": 9.0}}]}],
		"edgeTypes": [{"type": "HAS", "sourceLabel": "A", "targetLabel": "C"}, {"type": "HAS", "sourceLabel": "B", "targetLabel": "C"}],
		"constraints": {"uniqueness": [{"nodeLabel": "A", "property": "x"}], "existence": [{"edgeType": "HAS", "property": "y"}],
			"nodeKey": [{"nodeLabel": "B", "properties": ["p", "q"]}]}}`))
	var names []string
	for _, k := range f.Constraints {
		names = append(names, k.DefaultName())
	}
	if want := []string{"User_mail_unique", "A_x_unique", "HAS_y_existence", "B_p_q_key"}; !slices.Equal(names, want) {
		t.Errorf("the constraints are %q, want %q", names, want)
	}
	user, has := f.Definitions[0], f.Definitions[1]
	if *user.Properties[0].Rules.MaxLength != 9 || user.Strict || !slices.Equal(has.Sources, []string{"A", "B"}) || len(has.Targets) != 1 {
		t.Errorf("the definitions are %+v", f.Definitions)
	}
}

func TestErrorsSayWhereAndWhat(t *testing.T) {
	property := func(text string) string {
		return `{"labels": {"A": {}},` + "\n" + `"properties": {"A": {"p": ` + text + `}}}`
	}
	for text, want := range map[string]string{
		``:                                                "not valid JSON",
		"{\n\"labels\": {,}}":                             "line 2 of the schema is not valid JSON",
		`{} {}`:                                           "more after its end",
		`[]`:                                              "the top level must be an object",
		strings.Repeat("[", 9999):                         "limit of 256 levels",
		`{"lables": {"A": {}}}`:                           `did you mean "labels"?`,
		`{"labels": {"A": {}, "A": {}}}`:                  "labels.A is given twice",
		`{"labels": {"A": {"id": 0}}}`:                    "labels.A.id must be from 1 to 32767",
		`{"labels": {"A": {"id": 1.5}}}`:                  "labels.A.id must be a whole number",
		`{"labels": {"A": {"state": "x"}}}`:               "must be active, deprecated",
		`{"properties": {"A": {}}}`:                       "properties.A is in neither",
		`{"indexes": {"x": {"type": "R"}}}`:               "indexes.x.type must be scalar",
		`{"indexes": [{"type": "uid"}]}`:                  `indexes[0] needs "label"`,
		`{"schema": {"nodeTypes": [{}]}}`:                 `schema.nodeTypes[0] needs "label"`,
		`{"constraints": [{"type": "x"}]}`:                "must be unique, existence or nodeKey",
		`{"labels": {"A": {"id": 1}, "B": {"id": 1}}}`:    "the id of label A too",
		property(`{"type": "Strng"}`):                     `line 2 of the schema: properties.A.p.type is wrong: unknown property type "Strng"`,
		property(`{"type": "Vector"}`):                    `needs "dimensions"`,
		property(`{"nulable": false}`):                    `did you mean "nullable"?`,
		property(`{"nullable": "no"}`):                    "must be true or false",
		property(`{"type": "Int32", "itemType": "Bool"}`): "applies only to a plain list",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"library.uni.json", "library.code.json", "club.wia.json"} {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if file, err := Parse(text); (file == nil) == (err == nil) {
			t.Errorf("got %v, %v", file, err)
		}
	})
}
