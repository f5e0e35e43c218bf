// Package graphml reads and writes GraphML, with the conventions of WIA, TinkerPop, APOC, Gephi,
// NetworkX and yEd.
//
// It is part of the engine and not offered as API.
package graphml

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/internal/textfile"
)

// declaredEncoding returns the encoding that the XML declaration names, unless that is Unicode.
func declaredEncoding(f *input.File) (encoding.Encoding, error) {
	head, err := f.Head(200)
	match := regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`).FindSubmatch(head)
	if err != nil || match == nil || f.Encoding != nil || strings.HasPrefix(strings.ToLower(string(match[1])), "utf") {
		return nil, err
	}
	declared, err := input.EncodingNamed(string(match[1]))
	if err != nil {
		return nil, input.Errorf("it declares the unknown encoding %s", input.Quote(string(match[1]))).WithHint("name one with --encoding")
	}
	return declared, nil
}

// tokens reads XML. It expands no entity but XML's own five, and bounds nesting and each token's size.
type tokens struct {
	*input.File
	decoder *xml.Decoder
	text    io.Reader
	// unread is how many more bytes the present token may take.
	unread int
	depth  int
}

func newTokens(f *input.File, text io.Reader) *tokens {
	t := &tokens{File: f, text: text}
	t.decoder = xml.NewDecoder(bufio.NewReaderSize(t, 64<<10))
	t.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	return t
}

func (t *tokens) Read(p []byte) (int, error) {
	if t.unread < 0 {
		return 0, t.errorf("a value is larger than the limit of %d bytes", t.MaxValueBytes)
	}
	n, err := t.text.Read(p)
	t.unread -= n
	return n, err
}

func (t *tokens) line() int {
	line, _ := t.decoder.InputPos()
	return line
}

func (t *tokens) errorf(format string, args ...any) error {
	return &textfile.Error{Line: t.line(), Message: fmt.Sprintf(format, args...)}
}

func (t *tokens) next() (xml.Token, error) {
	const readAhead = 128 << 10
	t.unread = t.MaxValueBytes + readAhead
	token, err := t.decoder.RawToken()
	if e, ok := errors.AsType[*xml.SyntaxError](err); ok {
		if strings.HasPrefix(e.Msg, "invalid character entity") {
			e.Msg += " (entities are not expanded; write & as &amp;)"
		}
		return nil, t.errorf("it is not well-formed XML: %.200s", e.Msg)
	}
	return token, err
}

// content reads up to the end of an element that has been opened. child must read each element
// in it, and text, if it is not nil, gets the text between them.
func (t *tokens) content(parent xml.StartElement, child func(xml.StartElement) error, text *[]byte) error {
	if t.depth++; t.depth > t.MaxNesting {
		return t.errorf("elements are nested deeper than the limit of %d levels", t.MaxNesting)
	}
	for {
		token, err := t.next()
		switch token := token.(type) {
		case xml.StartElement:
			err = child(token)
		case xml.CharData:
			if text != nil {
				if *text = append(*text, token...); len(*text) > t.MaxValueBytes {
					err = t.errorf("a value is larger than the limit of %d bytes", t.MaxValueBytes)
				}
			}
		case xml.EndElement:
			if t.depth--; token.Name != parent.Name {
				return t.errorf("it is not well-formed XML: <%s> is closed by </%s>", parent.Name.Local, token.Name.Local)
			}
			return nil
		}
		if errors.Is(err, io.EOF) {
			return t.errorf("the file ends inside <%s>", parent.Name.Local)
		} else if err != nil {
			return err
		}
	}
}

func (t *tokens) skip(element xml.StartElement) error { return t.content(element, t.skip, nil) }

// allText appends the text of an element and of all that is in it.
func (t *tokens) allText(element xml.StartElement, text *[]byte) error {
	return t.content(element, func(child xml.StartElement) error { return t.allText(child, text) }, text)
}

func attribute(element xml.StartElement, name string) (string, bool) {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value, true
		}
	}
	return "", false
}

func optional(element xml.StartElement, name string) string {
	text, _ := attribute(element, name)
	return text
}
