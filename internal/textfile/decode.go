// Package textfile reads text as people save it: it finds the encoding, and cuts delimited text
// into records, in chunks that can be split on several cores.
//
// It is part of the engine and not offered as API.
package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Error is a fault at a line of a text.
type Error struct {
	Line    int
	Message string
	// Encoding is set when naming the text's encoding would mend it.
	Encoding bool
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

const utf8Mark = "\xEF\xBB\xBF"

// Decode returns r's text as UTF-8. A byte-order mark settles the encoding; else declared does,
// if it is not nil; else the text is UTF-16 if its zero bytes say so, or UTF-8 in which stray
// bytes are Windows-1252. legacy, if not nil, is told the line of the first stray byte.
func Decode(r io.Reader, declared encoding.Encoding, legacy func(line int)) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // a failure comes back at the next read
	wide := wideEncoding(head)
	switch {
	case bytes.HasPrefix(head, []byte(utf8Mark)):
		_, _ = buffered.Discard(len(utf8Mark)) // they have just been peeked at
	case wide != nil:
		return transform.NewReader(buffered, wide.NewDecoder())
	case declared == unicode.UTF8:
		return &mender{r: buffered, line: 1, strict: true}
	case declared != nil:
		return transform.NewReader(buffered, declared.NewDecoder())
	}
	return &mender{r: buffered, line: 1, legacy: legacy}
}

func wideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	zeros := func(i int) bool { return len(head) == 4 && head[i]|head[i+2] == 0 && head[1-i] != 0 && head[3-i] != 0 }
	switch {
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xFF\xFE"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xFE\xFF"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// longestWesternRun is the most bytes above ASCII that Western text has in a row. Longer runs
// belong to another script, whose code page cannot be guessed.
const longestWesternRun = 3

// western holds the bytes of Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1.
// The library's table would link every code page into programs that embed uniq.
const western = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ"

const menderBuffer = 64 << 10

// mender passes UTF-8 through, and reads short runs of other bytes as Windows-1252.
type mender struct {
	r      io.Reader
	legacy func(line int)
	strict bool

	line        int
	raw, mended []byte
	held, out   []byte
	err         error
}

func (m *mender) Read(p []byte) (int, error) {
	for len(m.out) == 0 {
		if m.err != nil {
			return 0, m.err
		}
		m.fill()
	}
	n := copy(p, m.out)
	m.out = m.out[n:]
	return n, nil
}

func (m *mender) fill() {
	if m.raw == nil {
		m.raw = make([]byte, menderBuffer)
	}
	held := copy(m.raw, m.held)
	var n int
	n, m.err = m.r.Read(m.raw[held:])
	text := m.raw[:held+n]
	cut := len(text)
	if m.err == nil {
		cut = endOfWholeRuns(text)
	}
	m.out, m.held = text[:cut], text[cut:]
	if utf8.Valid(m.out) {
		m.line += bytes.Count(m.out, []byte{'\n'})
		return
	}
	if err := m.mend(m.out); err != nil {
		m.err = err
	}
	m.out = m.mended
}

// endOfWholeRuns returns where to cut text so that a run of bytes above ASCII is not divided,
// or, if the run is very long, so that no character is.
func endOfWholeRuns(text []byte) int {
	cut := len(text)
	for cut > 0 && text[cut-1] >= utf8.RuneSelf {
		cut--
	}
	if len(text)-cut < menderBuffer/2 {
		return cut
	}
	for cut = len(text) - 1; cut > len(text)-utf8.UTFMax && !utf8.RuneStart(text[cut]); {
		cut--
	}
	return cut
}

func (m *mender) mend(text []byte) error {
	m.mended = m.mended[:0]
	for len(text) > 0 {
		n := 0
		for n < len(text) && text[n] >= utf8.RuneSelf {
			n++
		}
		run := text[:max(n, 1)]
		text = text[len(run):]
		if run[0] == '\n' {
			m.line++
		}
		if utf8.Valid(run) {
			m.mended = append(m.mended, run...)
		} else if err := m.appendWestern(run); err != nil {
			return err
		}
	}
	return nil
}

func (m *mender) appendWestern(run []byte) error {
	if m.strict {
		return &Error{Line: m.line, Message: "the text is not UTF-8", Encoding: true}
	}
	for _, b := range run {
		r := rune(b)
		if b < 0xA0 {
			r = []rune(western)[b-0x80]
		}
		if len(run) > longestWesternRun || r == utf8.RuneError {
			return &Error{Line: m.line, Message: "the text is in neither UTF-8, UTF-16 nor Windows-1252", Encoding: true}
		}
		m.mended = utf8.AppendRune(m.mended, r)
	}
	if m.legacy != nil {
		m.legacy(m.line)
		m.legacy = nil
	}
	return nil
}
