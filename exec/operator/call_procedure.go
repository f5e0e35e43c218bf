package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

type callProcedure struct {
	valuePairs
	proc    *procedure.Procedure
	pos     fault.Pos
	args    *eval.List
	account *flow.Account
	boxed   []value.Value
	context procedure.Context

	input *flow.Batch
	row   int
	yield func(row ...value.Value) error
	// later is an error of the operators after this one, which a procedure cannot swallow.
	later error
}

func (c *compiler) callProcedure(op *plan.CallProcedure, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	p := &callProcedure{
		proc: c.routines.Callable(op.Proc), pos: op.Pos, args: c.exprs.CompileAll(op.Args, in),
		account: c.account(), boxed: make([]value.Value, len(op.Args)),
	}
	p.init(c, op.Outputs, in, live)
	p.context.Unknown = func(kind plan.NameKind, name string) {
		p.worker.Unknown.Add(plan.Mention{Kind: kind, Name: name, Pos: op.Pos}, p.worker.Snapshot.Catalog())
	}
	p.yield = func(row ...value.Value) error {
		switch {
		case len(row) != len(op.Outputs):
			return fault.New(fault.Procedure, "", "%s gave a row of %d values for its %d outputs", op.Proc.Name, len(row), len(op.Outputs))
		case p.later == nil && len(row) > 0:
			p.later = p.add(p.input, p.row, row...)
			p.worker.Env(p.account)
		}
		return p.later
	}
	return p, p.picker.Layout
}

func (p *callProcedure) Push(b *flow.Batch) error {
	args, err := p.args.Eval(b)
	if err != nil {
		return err
	}
	p.input, p.later = b, nil
	for p.row = 0; p.row < b.N; p.row++ {
		for i, arg := range args {
			if p.boxed[i], err = p.admit(i, arg.Get(p.row)); err != nil {
				return err
			}
		}
		p.account.Release()
		p.context.Context, p.context.Snapshot, p.context.Env = p.worker.Context, p.worker.Snapshot, p.worker.Env(p.account)
		err := p.proc.Call(&p.context, p.boxed, p.yield)
		switch {
		case p.later != nil:
			return p.later
		case err != nil:
			return fault.At(err, p.pos)
		case len(p.columns) == 0:
			err = p.add(b, p.row)
		default:
			err = p.worker.Check()
		}
		if err != nil {
			return err
		}
	}
	return p.flush(b)
}

// admit checks an argument against its parameter.
func (p *callProcedure) admit(i int, v value.Value) (value.Value, error) {
	param := p.proc.Params[i]
	if param.Type.Admits(value.TypeOf(v)) {
		return v, nil
	}
	if n, ok := v.(value.Int); ok && param.Type.Admits(value.TypeFloat) {
		return value.Float(n), nil
	}
	return nil, typeError("`%s` of %s must be %s, not the %s %s", param.Name, p.proc.Name, param.Type, v.Kind(), value.Brief(v)).At(p.pos)
}
