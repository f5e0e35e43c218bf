package uid_test

import (
	"crypto/sha256"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/uid"
)

func TestIDIsTheCIDOfTheDocumentedBytes(t *testing.T) {
	// The well-known CID of no bytes.
	if got := uid.Digest(sha256.Sum256(nil)).String(); got != "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku" {
		t.Errorf("got %s", got)
	}
	id := uid.Of("L", value.Map{"b": value.String("1"), "a": value.Int(1)})
	digest, ok := uid.Parse(id)
	if !ok || digest != sha256.Sum256([]byte("\x05\x01L\x07\x02\x01a\x03\x02\x01b\x05\x011")) {
		t.Errorf("%s is the hash of other bytes", id)
	}
	for _, bad := range []string{"", id[1:], id + "a", strings.ToUpper(id), "bafy" + id[4:]} {
		if _, ok := uid.Parse(bad); ok {
			t.Errorf("%q parsed", bad)
		}
	}
}

func TestIDFollowsContentNotStorage(t *testing.T) {
	of := func(v value.Value) string { return uid.Of("L", value.Map{"k": v}) }
	if list := of(value.List{value.Float(0.5)}); list != of(value.Vector{0.5}) || list != of(value.Array{value.Float(0.5)}) {
		t.Error("equal lists have different ids")
	}
	if one := of(value.Int(1)); one == of(value.String("1")) || one == of(value.Float(1)) {
		t.Error("different types share an id")
	}
}
