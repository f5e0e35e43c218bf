package bind

import (
	"fmt"
	"reflect"
	"strconv"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// fingerprint returns a text that two expressions share when they are the same but for their
// places and the numbers of their own variables, and the ordinals of the lifted literals in e.
func (g *grouping) fingerprint(e plan.Expr) (text string, literals []int) {
	p := printer{grouping: g, free: plan.ExprReads(e), own: map[plan.Var]int{}}
	p.print(reflect.ValueOf(e))
	return string(p.text), p.literals
}

// printer goes through a plan by reflection, so that no field that it gains can be forgotten.
type printer struct {
	*grouping
	free     plan.VarSet
	own      map[plan.Var]int
	text     []byte
	literals []int
}

func (p *printer) word(s string) { p.text = strconv.AppendQuote(p.text, s) }

func (p *printer) number(mark byte, n int) {
	p.text = strconv.AppendInt(append(p.text, mark), int64(n), 10)
}

func (p *printer) print(v reflect.Value) {
	switch x := v.Interface().(type) {
	case nil, fault.Pos, plan.Estimate:
	case plan.Var:
		p.variable(x)
	case *plan.Literal:
		p.word(value.Format(x.Value))
	case *routine.Function:
		p.word(x.Name)
	case *routine.Procedure:
		p.word(x.Name)
	case *plan.Param:
		if info := p.b.query.Params[x.Index]; info.Lifted {
			p.word(p.b.source(p.b.statement.Literals[info.Ordinal]))
			p.literals = append(p.literals, info.Ordinal)
		} else {
			p.number('$', x.Index)
		}
	default:
		p.parts(v)
	}
	p.text = append(p.text, ';')
}

func (p *printer) variable(v plan.Var) {
	if original, ok := p.original[v]; ok {
		p.number('v', int(original))
	} else if v == plan.NoVar || p.free.Has(v) {
		p.number('v', int(v))
	} else {
		if _, seen := p.own[v]; !seen {
			p.own[v] = len(p.own)
		}
		p.number('o', p.own[v])
	}
}

func (p *printer) parts(v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		if !v.IsNil() {
			p.print(v.Elem())
		}
	case reflect.Struct:
		p.word(v.Type().Name())
		for i := range v.NumField() {
			p.print(v.Field(i))
		}
	case reflect.Slice:
		p.number('[', v.Len())
		for i := range v.Len() {
			p.print(v.Index(i))
		}
	default:
		p.word(fmt.Sprint(v.Interface()))
	}
}
