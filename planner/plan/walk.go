package plan

import "reflect"

// Operands points to the direct sub-expressions of e, leaving out those that are absent.
func Operands(e Expr) []*Expr {
	all := e.operands()
	present := all[:0]
	for _, operand := range all {
		if *operand != nil {
			present = append(present, operand)
		}
	}
	return present
}

// Visitor is called for each operator and expression, outside in. Either field may be nil.
type Visitor struct {
	Op func(Op)
	// Expr returns whether to go on into the expression's parts.
	Expr func(Expr) bool
}

// WalkExpr visits e, which may be nil, and all within it.
func (v Visitor) WalkExpr(e Expr) {
	if e == nil || v.Expr != nil && !v.Expr(e) {
		return
	}
	if sub, ok := e.(*Subquery); ok {
		v.Walk(sub.Body...)
	}
	for _, operand := range e.operands() {
		v.WalkExpr(*operand)
	}
}

// Walk visits ops and all within them.
func (v Visitor) Walk(ops ...Op) {
	for _, op := range ops {
		if v.Op != nil {
			v.Op(op)
		}
		parts := op.Parts()
		for _, e := range parts.Exprs {
			v.WalkExpr(*e)
		}
		for _, body := range parts.Bodies {
			v.Walk(*body...)
		}
	}
}

// AnyExpr reports whether test holds for e or for an expression within it.
func AnyExpr(e Expr, test func(Expr) bool) bool {
	found := false
	Visitor{Expr: func(e Expr) bool {
		found = found || test(e)
		return !found
	}}.WalkExpr(e)
	return found
}

// AnyOp reports whether test holds for one of ops or for an operator within them.
func AnyOp(ops Pipeline, test func(Op) bool) bool {
	found := false
	Visitor{Op: func(op Op) { found = found || test(op) }}.Walk(ops...)
	return found
}

// Rewrite replaces each expression within *e, outside in, by what replace returns for it. It
// goes no deeper where that is a different expression, and does not enter subqueries.
func Rewrite(e *Expr, replace func(Expr) Expr) {
	if *e == nil {
		return
	}
	if other := replace(*e); other != *e {
		*e = other
		return
	}
	for _, operand := range (*e).operands() {
		Rewrite(operand, replace)
	}
}

// Clone returns a copy of a pipeline, an operator or an expression that shares no operator or
// expression with the original, nor within itself.
func Clone[T any](original T) T {
	copied := original
	unshare(reflect.ValueOf(&copied).Elem())
	return copied
}

var ownPackage = reflect.TypeFor[Var]().PkgPath()

func unshare(v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface:
		if !v.IsNil() && v.Type().PkgPath() == ownPackage {
			inner := reflect.New(v.Elem().Type()).Elem()
			inner.Set(v.Elem())
			unshare(inner)
			v.Set(inner)
		}
	case reflect.Pointer:
		if !v.IsNil() && v.Type().Elem().PkgPath() == ownPackage && v.Type() != reflect.TypeFor[*LabelTest]() {
			copied := reflect.New(v.Type().Elem())
			copied.Elem().Set(v.Elem())
			unshare(copied.Elem())
			v.Set(copied)
		}
	case reflect.Slice:
		if v.Len() > 0 {
			copied := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
			reflect.Copy(copied, v)
			for i := range v.Len() {
				unshare(copied.Index(i))
			}
			v.Set(copied)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				unshare(v.Field(i))
			}
		}
	default:
	}
}

// Subqueries lists the outermost subqueries within e.
func Subqueries(e Expr) []*Subquery {
	var found []*Subquery
	Visitor{Expr: func(e Expr) bool {
		sub, ok := e.(*Subquery)
		if ok {
			found = append(found, sub)
		}
		return !ok
	}}.WalkExpr(e)
	return found
}
