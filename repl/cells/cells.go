// Package cells fits text to the character cells of a terminal.
//
// It is part of the engine and not offered as API.
package cells

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// Columns returns the width of the terminal behind a stream, or 0 if it is not a terminal.
func Columns(stream any) int {
	file, ok := stream.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
		return columns
	}
	return 80
}

// Style is the parameters of an escape sequence that colours text.
type Style string

// The styles.
const (
	Bold    Style = "1"
	Faint   Style = "2"
	Red     Style = "31"
	Green   Style = "32"
	Yellow  Style = "33"
	Blue    Style = "1;34"
	Magenta Style = "35"
	Cyan    Style = "36"
)

// Painter styles text if it is true.
type Painter bool

// PainterFor returns a painter that styles only for a terminal, and not under NO_COLOR.
func PainterFor(w io.Writer) Painter {
	return Painter(os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && Columns(w) > 0)
}

// Paint returns text in a style. The empty style is plain.
func (p Painter) Paint(style Style, text string) string {
	if !p || style == "" || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// Acts reports whether a terminal would act on r, and not show it.
func Acts(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

var shortEscapes = map[rune]string{'\n': `\n`, '\r': `\r`, '\t': `\t`}

// Escape spells out the characters that would act on a terminal.
func Escape(text string) string {
	text = strings.ToValidUTF8(text, "\uFFFD")
	if !strings.ContainsFunc(text, Acts) {
		return text
	}
	var escaped strings.Builder
	for _, r := range text {
		switch short := shortEscapes[r]; {
		case short != "":
			escaped.WriteString(short)
		case Acts(r):
			fmt.Fprintf(&escaped, `\u%04X`, r)
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// EscapeLines is Escape for text whose line breaks are meant.
func EscapeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Escape(line)
	}
	return strings.Join(lines, "\n")
}

// Width returns the cells that escaped text takes.
func Width(text string) int {
	for i := range len(text) {
		if text[i] > unicode.MaxASCII {
			return uniseg.StringWidth(text)
		}
	}
	return len(text)
}

// cut splits text after the last whole character within width cells.
func cut(text string, width int) (head, tail string) {
	for rest, state := text, -1; rest != ""; {
		_, next, cells, nextState := uniseg.FirstGraphemeClusterInString(rest, state)
		if width -= cells; width < 0 {
			return text[:len(text)-len(rest)], rest
		}
		rest, state = next, nextState
	}
	return text, ""
}

// Truncate returns text within width cells, ending in … if it had to be cut.
func Truncate(text string, width int) string {
	if _, tail := cut(text, width); tail == "" {
		return text
	}
	head, _ := cut(text, width-1)
	return head + "…"
}

// Wrap breaks text into at most that many lines of width cells, at spaces where it can.
func Wrap(text string, width, most int) []string {
	var lines []string
	for len(lines) < most-1 {
		head, tail := cut(text, width)
		if head == "" || tail == "" {
			break
		}
		if space := strings.LastIndexByte(head, ' '); tail[0] != ' ' && space > len(head)/2 {
			head, tail = text[:space], text[space:]
		}
		lines, text = append(lines, head), strings.TrimPrefix(tail, " ")
	}
	return append(lines, Truncate(text, width))
}
