package parser

// Statement is one statement of a script, without its semicolon and the space and comments
// around it. Text begins at the script's byte Offset.
type Statement struct {
	Text   string
	Offset int
}

// Split cuts a script at its semicolons and leaves out empty statements. The script is complete
// if nothing but space and closed comments follows its last semicolon.
func Split(script string) (statements []Statement, complete bool) {
	start, end := 0, 0
	for t := nextToken(script, 0); ; t = nextToken(script, t.End) {
		if t.Kind != 0 && script[t.Start] != ';' {
			if start == end {
				start = t.Start
			}
			end = t.End
			continue
		}
		if start < end {
			statements = append(statements, Statement{Text: script[start:end], Offset: start})
		}
		if t.Kind == 0 {
			return statements, start == end
		}
		start = end
	}
}
