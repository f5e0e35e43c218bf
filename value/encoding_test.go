package value_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	. "github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/valuetest"
)

// These bytes are in users' files. A change that fails here needs a migration.
func TestEncodingsAreStable(t *testing.T) {
	for _, c := range []struct {
		v                     Value
		binary, key, document string
	}{
		{Int(-129), "038102", "883f9fdfffffffffff0000", "037fff"},
		{Int(1<<53 + 1), "038280808080808020", "88c3400000000000000001", "0301000000000020"},
		{Float(1), "04000000000000f03f", "88bff00000000000000000", "04000000000000f03f"},
		{String("a\x00"), "05026100", "786100ff0001", "056100"},
		{Array{nil, Bool(true)}, "08020002", "28f0800100", "410201020002"},
		{Map{"b": nil, "a": Bool(false)}, "0702016101016200", "10000000026100016200018000f0", "51020102030461620100"},
		{Vector{1}, "09010000803f", "2888bff0000000000000000000", "41010904000000000000f03f"},
		{Date(-1), "0a01", "587fffffffffffffff", "0a01"},
		{DateTime{1, 2, 3, "Z"}, "0e020406015a", "488000000000000001800000000000000280000000000000035a0001", "0e020406015a"},
	} {
		got := [3]string{
			hex.EncodeToString(AppendBinary(nil, c.v)), hex.EncodeToString(AppendKey(nil, c.v)), hex.EncodeToString([]byte(EncodeDocument(c.v))),
		}
		if got != [3]string{c.binary, c.key, c.document} {
			t.Errorf("%s encodes as %v", Format(c.v), got)
		}
	}
}

func TestEncodingsRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 5000 {
		v := valuetest.Any(r, 3)
		data := AppendBinary(nil, v)
		back, rest, err := DecodeBinary(append(data, 7))
		if err != nil || len(rest) != 1 || Format(back) != Format(v) || !bytes.Equal(AppendBinary(nil, Clone(back)), data) {
			t.Fatalf("%s came back as %s: %v", Format(v), Format(back), err)
		}
		if _, _, err := DecodeBinary(data[:r.IntN(len(data))]); err == nil {
			t.Fatalf("a cut %s decoded", Format(v))
		}
		doc := EncodeDocument(v)
		if back, err = DecodeDocument(doc); err != nil || Format(back) != Format(v) || DocumentKind(doc) != KindOf(v) {
			t.Fatalf("the document %s came back as %s: %v", Format(v), Format(back), err)
		}
	}
}

func TestDamagedBytesAreRefusedOrDecodeToAValue(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	refused := 0
	for range 20000 {
		v := valuetest.Any(r, 3)
		data, doc := AppendBinary(nil, v), []byte(EncodeDocument(v))
		data[r.IntN(len(data))], doc[r.IntN(len(doc))] = byte(r.Uint32()), byte(r.Uint32())
		a, _, err1 := DecodeBinary(data)
		b, err2 := DecodeDocument(string(doc))
		DocumentField(string(doc), "a")
		DocumentIndex(string(doc), -1)
		if Format(a) == "" || Format(b) == "" {
			t.Fatalf("damage to %s gave a value that does not print", Format(v))
		}
		if err1 != nil && err2 != nil {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no damage was refused")
	}
	if _, _, err := DecodeBinary(bytes.Repeat([]byte{6, 1}, 1e6)); err == nil {
		t.Error("a million nested lists decoded")
	}
}

func TestDocumentPartsAtEveryWidth(t *testing.T) {
	for _, size := range []int{1, 300, 70000} {
		long := String(strings.Repeat("x", size))
		m := Map{"": Int(0), "a": long, "ab": List{long, Int(-5)}, "b": nil}
		doc := EncodeDocument(m)
		for key, want := range m {
			if part, ok := DocumentField(doc, key); !ok || part != EncodeDocument(want) {
				t.Errorf("size %d: wrong member %q", size, key)
			}
		}
		list, _ := DocumentField(doc, "ab")
		last, _ := DocumentIndex(list, -1)
		_, hasKey := DocumentField(doc, "aa")
		_, hasIndex := DocumentIndex(list, 2)
		if n, _ := DocumentInt(last); n != -5 || hasKey || hasIndex {
			t.Errorf("size %d: got %d, %v, %v", size, n, hasKey, hasIndex)
		}
	}
}

func TestJSONAgreesWithTheStandardLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 10000 {
		v := valuetest.JSON(r, 3)
		text := AppendJSON(nil, v)
		if back, err := ParseJSON(string(text), 0); err != nil || !reflect.DeepEqual(back, v) {
			t.Fatalf("%s came back as %s: %v", text, Format(back), err)
		}
		const alphabet = `[]{},:"\ -+.e01u`
		text[r.IntN(len(text))] = alphabet[r.IntN(len(alphabet))]
		var decoded any
		valid := json.Unmarshal(text, &decoded) == nil && bytes.Equal(bytes.ToValidUTF8(text, nil), text)
		if _, err := ParseJSON(string(text), 0); (err == nil) != valid {
			t.Fatalf("%s: valid is %v, and the error is %v", text, valid, err)
		}
	}
}

func TestNestingLimits(t *testing.T) {
	v, err := ParseJSON(`[{"a":[]}]`, 3)
	if err != nil || CheckNesting(v, 3) != nil || CheckNesting(v, 2) == nil {
		t.Errorf("three levels were miscounted: %v", err)
	}
	if _, err := ParseJSON(strings.Repeat("[", 1e6), 0); err == nil || !strings.Contains(err.Error(), "256") {
		t.Errorf("got %v", err)
	}
}

func TestStorable(t *testing.T) {
	for _, v := range []Value{List{Int(1), String("a")}, Array{Map{}}, Map{"a": List{Map{}}}, Duration{}} {
		if err := Storable(v); err != nil {
			t.Errorf("%s: %v", Format(v), err)
		}
	}
	for _, v := range []Value{VID(1), List{Map{}}, List{List{Map{}}}, Map{"a": Edge{}}, Array{Path{}}} {
		if Storable(v) == nil {
			t.Errorf("%s is storable", Format(v))
		}
	}
}

func TestFormat(t *testing.T) {
	v := Map{"a b": List{Float(1), Float(1e21), Float(1.5e-7), Vector{0.1}}, "s": String("it's\x1b\n"), "d": Date(0)}
	const want = "{`a b`: [1.0, 1.0e21, 1.5e-7, [0.1]], d: date('1970-01-01'), s: 'it\\'s\\u001B\\n'}"
	if got := Format(v); got != want {
		t.Errorf("got %s", got)
	}
}
