package wide

import (
	"bytes"
	"strings"
)

// unsure stands in a boolean's byte for a text that the assembly leaves to Go.
const unsure = 2

// Contains sets out[i] to strings.Contains(texts[i], parts[i]).
func Contains(out []bool, texts, parts []string) {
	marks := bytesOf(out)
	if !screen(marks, texts[:len(out)], parts[:len(out)]) {
		for i := range out {
			out[i] = strings.Contains(texts[i], parts[i])
		}
		return
	}
	for i := 0; ; i++ {
		next := bytes.IndexByte(marks[i:], unsure)
		if next < 0 {
			return
		}
		if i += next; len(texts[i]) > 256 && parts[i] != "" {
			out[i] = Index(texts[i], parts[i]) >= 0
		} else {
			out[i] = strings.Contains(texts[i], parts[i])
		}
	}
}
