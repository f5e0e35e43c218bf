package graph

import (
	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
)

// retype converts the columns to which the options give a type.
func (s *Sink) retype(b *Block) (err error) {
	for i, key := range b.Keys {
		t, ok := s.TypeOf(key)
		if !ok || b.Typed {
			continue
		}
		column := &b.Columns[i]
		column.Box()
		for row, v := range column.Vals {
			if v != nil {
				if column.Vals[row], err = s.convert(v, t); err != nil {
					return b.fail(row, input.Within("property", key, err))
				}
			}
		}
		column.Load(column.Vals)
	}
	return nil
}

func (s *Sink) convert(v value.Value, t cell.Type) (value.Value, error) {
	text, isScalar := value.Text(v)
	switch {
	case cell.TypeOf(v) == t, t.Kind == cell.JSON && v.Kind() != value.KindString:
		return v, nil
	case t.Kind == cell.Vector && !isScalar:
		vec, err := vector.FromValue(v, nil)
		return value.Vector(vec), err
	case !isScalar:
		text = string(value.AppendJSON(nil, v))
	}
	style := s.Style
	if v.Kind() != value.KindString {
		style.Decimal = '.'
	}
	return style.Parse(t, text)
}
