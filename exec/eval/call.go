package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

func (c *Compiler) call(e *plan.Call, in flow.Layout) Expr {
	if e.Func.Name == "coalesce" {
		return c.coalesce(e.Args, in)
	}
	if e.Func.Name == "rand" {
		return &random{generator: wide.NewRandom()}
	}
	if e.Func.Name == "size" && splitOf(e.Args[0]) != nil {
		return c.countPieces(e, splitOf(e.Args[0]), in)
	}
	if name := e.Func.Name; (name == "head" || name == "last") && splitOf(e.Args[0]) != nil {
		return c.pickPiece(splitOf(e.Args[0]), &plan.Literal{Value: value.Int(-flow.Bit(name == "last"))}, in)
	}
	a := c.apply(e.Args, in, e.Pos, c.Scalar(e.Func).Call)
	a.kernel, a.text = kernelOf(c.Scalar(e.Func))
	switch a.volatile = e.Func.Volatile; e.Func.Name {
	case "labels":
		a.kernel = (&labelLister{run: c.Worker.Run}).compute
	case "type":
		a.kernel = (&typeNamer{run: c.Worker.Run}).compute
	case "properties":
		a.kernel = (&propertyMaps{run: c.Worker.Run}).compute
	case "keys":
		a.kernel = (&keyLister{run: c.Worker.Run}).compute
	case "size", "isEmpty", "toInteger", "toFloat", "date":
		for i := range e.Args {
			a.args.Fleeting(i)
		}
	}
	switch e.Func.Name {
	case "size", "isEmpty", "head", "last", "tail", "reverse":
		withFleetingLists(a.args.exprs[0])
	}
	if !e.Func.Volatile && !e.Func.ReadsGraph {
		a.pure()
	}
	return a
}

// kernelOf returns a new kernel for a built-in function that has one, and its buffer if it gives strings.
func kernelOf(f *function.Scalar) (kernel, *textBuffer) {
	texts := &stringKernels{}
	if k := texts.maker(f.Name); k != nil {
		return k, &texts.text
	}
	if k := numberKernel(f); k != nil {
		return k, nil
	}
	if measure, ok := function.Measures[f.Name]; ok {
		return measureVectors(measure), nil
	}
	return otherKernel(f.Name, texts), nil
}

func otherKernel(name string, k *stringKernels) kernel {
	switch name {
	case "id":
		return entityID
	case "json_path":
		return documentKernel(allMatches)
	case "json_value":
		return documentKernel(new(firstMatches).values)
	case "json_exists":
		return documentKernel(new(firstMatches).exist)
	case "date.truncate":
		return truncation(batch.Date)
	case "point":
		return makePoints()
	case "size":
		return k.size
	case "char_length", "character_length":
		return k.characters
	case "split":
		return k.split
	case "isEmpty":
		return areEmpty
	case "nullIf":
		return nullIf()
	case "startNode", "endNode":
		return edgeEnds(name == "endNode")
	case "date":
		return makeDates
	case "datetime":
		return makeStamps(batch.DateTime)
	case "localdatetime":
		return makeStamps(batch.LocalDateTime)
	case "datetime.truncate":
		return truncation(batch.DateTime)
	case "localdatetime.truncate":
		return truncation(batch.LocalDateTime)
	case "duration":
		return makeDurations
	case "duration.between":
		return durationsBetween(value.InAllUnits)
	case "duration.inMonths":
		return durationsBetween(value.InMonths)
	case "duration.inDays":
		return durationsBetween(value.InDays)
	case "duration.inSeconds":
		return durationsBetween(value.InSeconds)
	case "range":
		return ranges
	case "tail":
		return new(listKernels).tail
	case "head":
		return new(subscripts).elementAt(0)
	case "last":
		return new(subscripts).elementAt(-1)
	case "length":
		return pathLengths
	case "nodes":
		return pathParts(batch.Node)
	case "relationships":
		return pathParts(batch.Edge)
	}
	return nil
}

// fused is an operation on the result of a call, with a kernel that does both at once. Its
// operands are the call's and then its own others.
func (c *Compiler) fused(call *plan.Call, others []plan.Expr, in flow.Layout, k kernel, outer func(env *function.Env, result value.Value, others []value.Value) (value.Value, error)) *apply {
	inner, n := c.Scalar(call.Func).Call, len(call.Args)
	a := c.apply(append(call.Args[:n:n], others...), in, call.Pos, func(env *function.Env, args []value.Value) (value.Value, error) {
		result, err := inner(env, args[:n])
		if err != nil {
			return nil, err
		}
		return outer(env, result, args[n:])
	})
	a.kernel = k
	return a.pure()
}
