package jsonpath

import (
	"maps"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// Set returns a copy of doc with v at the place that a singular path names. Missing objects on
// the way are made, and the index just past an array's end appends.
func (p *Path) Set(doc, v value.Value) (value.Value, error) {
	if !p.Singular() {
		return nil, p.cannotEdit("it must be made of names and indexes only")
	}
	return p.set(doc, p.steps, v)
}

func (p *Path) set(doc value.Value, steps []Step, v value.Value) (_ value.Value, err error) {
	if len(steps) == 0 {
		return v, nil
	}
	step, at := steps[0], p.steps[:len(p.steps)-len(steps)]
	if step.Kind == Member {
		old, ok := doc.(value.Map)
		if !ok && doc != nil {
			return nil, p.cannotEdit(Canonical(at) + " is not an object")
		}
		m := make(value.Map, len(old)+1)
		maps.Copy(m, old)
		m[step.Name], err = p.set(old[step.Name], steps[1:], v)
		return m, err
	}
	old, ok := value.AsList(doc)
	if !ok && doc != nil {
		return nil, p.cannotEdit(Canonical(at) + " is not an array")
	}
	i := position(step, len(old))
	if i < 0 || i > len(old) {
		return nil, p.cannotEdit(Canonical(at) + " is too short")
	}
	array := make(value.Array, max(len(old), i+1))
	copy(array, old)
	array[i], err = p.set(array[i], steps[1:], v)
	return array, err
}

// Remove returns a copy of doc without the member or element that a singular path names,
// or the same document if there is none.
func (p *Path) Remove(doc value.Value) (value.Value, error) {
	if !p.Singular() || len(p.steps) == 0 {
		return nil, p.cannotEdit("it must be made of names and indexes only, and have at least one")
	}
	return remove(doc, p.steps), nil
}

func remove(doc value.Value, steps []Step) value.Value {
	step, last := steps[0], len(steps) == 1
	if m, ok := doc.(value.Map); ok && step.Kind == Member {
		child, found := m[step.Name]
		if m = maps.Clone(m); last {
			delete(m, step.Name)
		} else if found {
			m[step.Name] = remove(child, steps[1:])
		}
		return m
	}
	list, _ := value.AsList(doc)
	i := position(step, len(list))
	if step.Kind != Element || i < 0 || i >= len(list) {
		return doc
	}
	array := value.Array(slices.Clone(list))
	if last {
		return slices.Delete(array, i, i+1)
	}
	array[i] = remove(array[i], steps[1:])
	return array
}

func position(step Step, length int) int {
	if step.Index < 0 {
		return length + int(step.Index)
	}
	return int(step.Index)
}

func (p *Path) cannotEdit(why string) error {
	return fault.New(fault.Argument, "InvalidArgumentValue", "cannot change %s: %s", p.text, why)
}
