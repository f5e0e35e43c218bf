package uniq

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/uniq-db/uniq/exec"
)

// Plan is an operator of a statement's plan, with those that feed it. The operators, their
// details and the drawing are for people to read, and change as the planner does.
type Plan struct {
	Operator      string  `json:"operator"`
	Detail        string  `json:"detail,omitempty"`
	EstimatedRows float64 `json:"estimated_rows"`
	// Actual is nil under EXPLAIN, which does not run the statement.
	Actual *Profile `json:"actual,omitempty"`
	// Children holds the operator's main input, and then any others.
	Children []*Plan `json:"children,omitempty"`
}

// Profile is what PROFILE measured of one operator.
type Profile struct {
	Rows int64 `json:"rows"`
	// Time is the operator's own, added up over all threads.
	Time time.Duration `json:"nanoseconds"`
	// Memory is the most bytes that it held.
	Memory int64 `json:"bytes"`
}

func planOf(node *exec.PlanNode) *Plan {
	if node == nil {
		return nil
	}
	p := &Plan{Operator: node.Operator, Detail: node.Detail, EstimatedRows: node.Estimate}
	if node.Profiled {
		p.Actual = &Profile{node.Rows, node.Time, node.Memory}
	}
	for _, child := range node.Children {
		p.Children = append(p.Children, planOf(child))
	}
	return p
}

// String draws the plan as a tree, an operator a line. Rows flow from the bottom to the top.
func (p *Plan) String() string {
	var table strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "operator\t%10s\t", "est. rows")
	if p.Actual != nil {
		fmt.Fprintf(w, "%10s\t%10s\t%9s\t", "rows", "time", "memory")
	}
	fmt.Fprintln(w, "detail")
	p.draw(w, "", "", p.Actual != nil)
	_ = w.Flush()
	var lines []string
	for line := range strings.Lines(table.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return strings.Join(lines, "\n")
}

// draw writes p after lead, and its main input under it. Other inputs branch off to the right.
func (p *Plan) draw(w *tabwriter.Writer, lead, indent string, profiled bool) {
	rows := fmt.Sprintf("%.0f", p.EstimatedRows)
	if p.EstimatedRows >= 1e10 {
		rows = fmt.Sprintf("%.1e", p.EstimatedRows)
	}
	fmt.Fprintf(w, "%s○ %s\t%10s\t", lead, p.Operator, rows)
	if a := p.Actual; a != nil {
		fmt.Fprintf(w, "%10d\t%7.2f ms\t%6d kB\t", a.Rows, a.Time.Seconds()*1000, (a.Memory+999)/1000)
	} else if profiled {
		fmt.Fprint(w, "\t\t\t")
	}
	fmt.Fprintln(w, printable(p.Detail))
	if len(p.Children) == 0 {
		return
	}
	for _, branch := range p.Children[1:] {
		branch.draw(w, indent+"├─", indent+"│ ", profiled)
	}
	p.Children[0].draw(w, indent, indent, profiled)
}
