package bind

import (
	"strings"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

var controls = map[string]plan.Kind{"BEGIN": plan.Begin, "COMMIT": plan.Commit, "ROLLBACK": plan.Rollback, "CHECKPOINT": plan.Checkpoint}

func (b *binder) command(c ast.Command) {
	if _, isQuery := c.(*ast.Show); !isQuery && b.query.Mode != plan.Run {
		b.invalid(c, "InvalidClauseComposition", "EXPLAIN and PROFILE apply to queries, and this command has no plan")
	}
	switch c := c.(type) {
	case *ast.Control:
		b.query.Kind = controls[c.Keyword]
	case *ast.Definition:
		b.pin(c)
		b.query.Kind, b.query.Command = plan.Write, c.Command
		if c.Options != nil {
			index := *c.Command.(*schema.CreateIndex)
			index.Index.Options, _ = b.option(c.Options).(value.Map)
			b.query.Command = &index
		}
	case *ast.Show:
		b.show(c)
	}
}

// option evaluates a constant of OPTIONS.
func (b *binder) option(e ast.Expr) value.Value {
	switch e := e.(type) {
	case *ast.Literal:
		return e.Value
	case *ast.Unary:
		if number, ok := e.Arg.(*ast.Literal); ok && e.Op == "-" {
			if v, err := value.Negate(number.Value); err == nil {
				return v
			}
		}
	case *ast.List:
		list := value.List{}
		for _, item := range e.Items {
			list = append(list, b.option(item))
		}
		return list
	case *ast.Map:
		if e.Of == nil {
			entries := value.Map{}
			for _, entry := range e.Entries {
				entries[entry.Key.Text] = b.option(entry.Value)
			}
			return entries
		}
	}
	b.invalid(e, "NonConstantExpression", "OPTIONS holds only literals: write the value out")
	return nil
}

// listings gives, for the last word of a SHOW, the procedure behind it and the words that may
// come before. Each of those keeps the rows whose `type` contains a text.
var listings = map[string]struct {
	procedure string
	kinds     map[string]string
}{
	"INDEX": {"db.indexes", map[string]string{"RANGE": "RANGE", "VECTOR": "VECTOR", "FULLTEXT": "FULLTEXT", "JSON": "JSON", "UID": "UID"}},
	"CONSTRAINT": {"db.constraints", map[string]string{
		"UNIQUE": "UNIQUE", "UNIQUENESS": "UNIQUE", "EXIST": "EXIST", "EXISTENCE": "EXIST", "KEY": "KEY", "NODE KEY": "NODE_KEY",
	}},
	"PROCEDURE": {procedure: "dbms.procedures"},
	"FUNCTION":  {procedure: "dbms.functions"},
}

func (b *binder) show(c *ast.Show) {
	last := len(c.What) - 1
	listing, known := listings[strings.TrimSuffix(strings.Replace(c.What[last], "INDEXES", "INDEX", 1), "S")]
	kind := strings.Join(c.What[:last], " ")
	wanted, narrowed := listing.kinds[kind]
	if !known || !narrowed && kind != "" && kind != "ALL" {
		b.fail(unsupported(c, quote("SHOW "+strings.Join(c.What, " "))).
			WithHint("there are SHOW INDEXES, CONSTRAINTS, PROCEDURES and FUNCTIONS, and CALL db.labels()"))
		return
	}
	call := &plan.CallProcedure{Proc: b.findProcedure(ast.Name{Span: c.Span, Text: listing.procedure}), Pos: c.Pos()}
	b.emit(call)
	b.query.Columns = b.yieldOutputs(call, c.Yield, c)
	for i, output := range call.Proc.Outputs {
		if narrowed && output.Name == "type" {
			if call.Outputs[i] == plan.NoVar {
				call.Outputs[i] = b.newVar(output.Name, typeOf(output.Type))
			}
			b.filter(&plan.Binary{Op: plan.Contains, Left: b.ref(call.Outputs[i]).expr, Right: constant(value.String(wanted)).expr})
		}
	}
	if b.filterYielded(c.Yield); c.Return != nil {
		b.query.Columns = b.projection(c.Return, topLevel)
	}
}
