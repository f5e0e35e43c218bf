package plan

import "github.com/uniq-db/uniq/internal/fault"

// NewElement is a node or an edge to create; an edge has a Type. Props is nil or gives a map.
type NewElement struct {
	Var      Var
	Labels   []string
	Type     string
	Src, Dst Var
	Props    Expr
	Pos      fault.Pos
}

// Create makes its elements, in order, for each row: an edge comes after its ends, and Props
// may read earlier elements. Named paths go in a Project after it.
type Create struct {
	Estimate
	Elements []NewElement
}

// ChangeKind is the form of a Change.
type ChangeKind uint8

// The forms of SET and REMOVE.
const (
	// SetProperty is `Target.Key = Value`, or with Fields `Target.Key.a.b = Value`. Key gives a
	// string and each field a string or a list index. Value is nil in REMOVE.
	SetProperty ChangeKind = iota
	// ReplaceProperties is `Target = Value`.
	ReplaceProperties
	// MergeProperties is `Target += Value`.
	MergeProperties
	AddLabels
	RemoveLabels
)

// Change is an item of SET or REMOVE.
type Change struct {
	Kind               ChangeKind
	Target, Key, Value Expr
	Fields             []Expr
	Labels             []string
	Pos                fault.Pos
}

// Update makes its changes, in order, for each row.
type Update struct {
	Estimate
	Changes []Change
}

// Delete deletes the nodes, edges and paths that Targets give.
type Delete struct {
	Estimate
	Targets []Expr
	Detach  bool
	Pos     fault.Pos
}

// Merge gives, for each row in turn, the rows of Find after making the OnMatch changes, or if
// there are none, one row after creating Elements and making the OnCreate changes. Find is a
// Match that defines the same variables as Elements. Named paths go in a Project after it.
type Merge struct {
	Estimate
	Find              Pipeline
	Elements          []NewElement
	OnCreate, OnMatch []Change
}

// Parts implements Op.
func (c *Create) Parts() Parts { return elementParts(c.Elements) }

// Parts implements Op.
func (u *Update) Parts() Parts { return Parts{Exprs: changeExprs(u.Changes)} }

// Parts implements Op.
func (d *Delete) Parts() Parts { return Parts{Exprs: pointers(d.Targets)} }

// Parts implements Op.
func (m *Merge) Parts() Parts {
	p := elementParts(m.Elements)
	p.Exprs = append(append(p.Exprs, changeExprs(m.OnCreate)...), changeExprs(m.OnMatch)...)
	p.Bodies = []*Pipeline{&m.Find}
	return p
}

func elementParts(elements []NewElement) Parts {
	var p Parts
	for i := range elements {
		e := &elements[i]
		p.Exprs, p.Reads, p.Defines = append(p.Exprs, &e.Props), append(p.Reads, e.Src, e.Dst), append(p.Defines, e.Var)
	}
	return p
}

func changeExprs(changes []Change) []*Expr {
	var exprs []*Expr
	for i := range changes {
		c := &changes[i]
		exprs = append(append(exprs, &c.Target, &c.Key, &c.Value), pointers(c.Fields)...)
	}
	return exprs
}
