// Package uid names a node by its content.
//
// It is part of the engine and not offered as API.
package uid

import (
	"crypto/sha256"
	"encoding/base32"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// Digest is the hash that an id spells out.
type Digest [sha256.Size]byte

// header says CID version 1, raw bytes, SHA2-256, 32 bytes long.
const header = "\x01\x55\x12\x20"

var encoding = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567").WithPadding(base32.NoPadding)

// Of returns the id of a node with that primary label ("" for none) and those properties.
func Of(label string, properties value.Map) string { return Sum(label, properties).String() }

// Sum hashes the binary form (see value.AppendBinary) of the label as a string and then of the
// properties as a map. Documents' arrays and vectors count as plain lists, so that the id does
// not depend on how a schema stores them. Ids are published, so this never changes.
func Sum(label string, properties value.Map) Digest {
	content := value.AppendBinary(make([]byte, 0, 512), value.String(label))
	return sha256.Sum256(value.AppendBinary(content, plain(properties)))
}

func plain(v value.Value) value.Value {
	if m, ok := v.(value.Map); ok {
		entries := make(value.Map, len(m))
		for key, x := range m {
			entries[key] = plain(x)
		}
		return entries
	}
	list, ok := value.AsList(v)
	if !ok {
		return v
	}
	list = slices.Clone(list)
	for i, x := range list {
		list[i] = plain(x)
	}
	return list
}

// String returns the CID in base32, which starts with "bafkrei".
func (d Digest) String() string {
	return "b" + encoding.EncodeToString(append([]byte(header), d[:]...))
}

// Parse returns the digest of an id. It reports false for any text that String cannot give.
func Parse(id string) (Digest, bool) {
	var d Digest
	raw, err := encoding.DecodeString(strings.TrimPrefix(id, "b"))
	if err != nil || len(raw) != len(header)+len(d) {
		return d, false
	}
	copy(d[:], raw[len(header):])
	return d, d.String() == id
}
