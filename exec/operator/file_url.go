package operator

import (
	"encoding/hex"
	"strings"
)

// pathOfFileURL takes what follows `file:`, and reports false unless that names a local file. It stands
// in for net/url, which would add 130 kB to every program.
func pathOfFileURL(rest string) (string, bool) {
	if end := strings.IndexAny(rest, "?#"); end >= 0 {
		rest = rest[:end]
	}
	if !strings.HasPrefix(rest, "/") {
		return rest, true
	}
	if authority, named := strings.CutPrefix(rest, "//"); named {
		authority, _, _ = strings.Cut(authority, "/")
		if host := authority[strings.LastIndexByte(authority, '@')+1:]; host != "" && host != "localhost" {
			return "", false
		}
		rest = rest[len("//")+len(authority):]
	}
	var path []byte
	for {
		plain, escaped, more := strings.Cut(rest, "%")
		if path = append(path, plain...); !more {
			return string(path), true
		}
		char, err := hex.DecodeString(escaped[:min(2, len(escaped))])
		if err != nil || len(char) == 0 {
			return "", false
		}
		path, rest = append(path, char...), escaped[2:]
	}
}
