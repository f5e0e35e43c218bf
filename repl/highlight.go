package repl

import (
	"strings"

	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/repl/cells"
)

var tokenStyles = map[parser.Kind]cells.Style{
	parser.String:    cells.Green,
	parser.Number:    cells.Magenta,
	parser.Parameter: cells.Yellow,
	parser.Comment:   cells.Faint,
}

// Highlight colours Cypher.
func Highlight(paint cells.Painter, text string) string {
	if !bool(paint) || isCommand(text) {
		return text
	}
	var coloured strings.Builder
	end := 0
	for token := range parser.Tokens(text) {
		word, style := text[token.Start:token.End], tokenStyles[token.Kind]
		if token.Kind == parser.Word || token.Kind == parser.QuotedName {
			switch before := text[:token.Start]; {
			case strings.HasSuffix(before, ":"):
				style = cells.Cyan
			case parser.IsKeyword(word) && !strings.HasSuffix(before, ".") && !strings.HasPrefix(text[token.End:], ":"):
				style = cells.Blue
			}
		}
		coloured.WriteString(text[end:token.Start])
		coloured.WriteString(paint.Paint(style, word))
		end = token.End
	}
	return coloured.String() + text[end:]
}
