//go:build !amd64

package eval

import "strings"

func index(text, part string) int { return strings.Index(text, part) }
