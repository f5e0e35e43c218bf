package delimited

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// parser turns records into a block, a column at a time. Its strings point into the records.
type parser struct {
	*Table
	records *textfile.Records
	block   graph.Block

	namer  graph.Namer
	labels []string
	floats []float32
	other  batch.Vector
}

func (p *parser) parse() error {
	b := &p.block
	b.Lines, b.Keys, p.floats = p.records.Lines, b.Keys[:0], p.floats[:0]
	b.Columns = batch.Resize(b.Columns, len(p.columns))
	for end, column := range p.roles.IDs {
		b.IDs[end].Reset(batch.Null, len(b.Lines))
		if column >= 0 {
			if err := p.ids(column, &b.IDs[end]); err != nil {
				return err
			}
		}
	}
	for column, c := range p.columns {
		if c.role != property {
			continue
		}
		var err error
		if first := slices.Index(b.Keys, c.name); first >= 0 {
			err = p.alternative(column, &b.Columns[first])
		} else {
			err = p.values(column, &b.Columns[len(b.Keys)])
			b.Keys = append(b.Keys, c.name)
		}
		if err != nil {
			return err
		}
	}
	b.Columns = b.Columns[:len(b.Keys)]
	return p.rowNames()
}

func (p *parser) fail(row, column int, err error) error {
	return p.block.At(p.block.Lines[row], input.Within("column", p.columns[column].heading, err))
}

func (p *parser) ids(column int, v *batch.Vector) error {
	c, n := &p.columns[column], p.records.Len()
	if c.role != nodeID || c.typ.Kind == cell.Int {
		if p.canonicalInts(column, v) {
			return nil
		}
	}
	if err := p.values(column, v); err != nil {
		return err
	}
	for row := range n {
		if v.IsNull(row) {
			return p.fail(row, column, input.Errorf("the id is empty"))
		}
	}
	if c.role == nodeID && v.Kind == batch.String && p.File.IDType == 0 && endsInTotal(v.Strs) {
		return p.fail(n-1, column, input.Errorf("%s among numbers looks like a row of totals", input.Quote(v.Strs[n-1])).
			WithHint("remove the row, or keep it with --id-type string"))
	}
	return nil
}

func endsInTotal(ids []string) bool {
	last := len(ids) - 1
	return last > 0 && slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(ids[last])) &&
		!slices.ContainsFunc(ids[:last], func(id string) bool { _, ok := cell.CanonicalInt(id); return !ok })
}

// canonicalInts reads a column if it has only integers as they print. As the ends of edges those
// find their nodes whether these have integers or strings for ids.
func (p *parser) canonicalInts(column int, v *batch.Vector) (ok bool) {
	records := p.records
	v.Reset(batch.Int, records.Len())
	for row := range v.Ints {
		if v.Ints[row], ok = cell.CanonicalInt(records.Text(records.Field(row, column))); !ok {
			return false
		}
	}
	return true
}

func (p *parser) values(column int, v *batch.Vector) error {
	c, n := &p.columns[column], p.records.Len()
	style := &c.style
	if c.typ.List {
		return p.boxed(column, v)
	}
	switch c.typ.Kind {
	case cell.String:
		v.Reset(batch.String, n)
		return fill(p, column, v, v.Strs, func(text string) (string, error) { return text, nil })
	case cell.Int:
		if len(p.File.Nulls) == 0 && p.canonicalInts(column, v) {
			return nil
		}
		v.Reset(batch.Int, n)
		return fill(p, column, v, v.Ints, style.Int)
	case cell.Float:
		v.Reset(batch.Float, n)
		return fill(p, column, v, v.Floats, style.Float)
	case cell.Bool:
		v.Reset(batch.Bool, n)
		return fill(p, column, v, v.Bools, cell.Boolean)
	case cell.Date:
		v.Reset(batch.Date, n)
		return fill(p, column, v, v.Ints, func(text string) (int64, error) {
			date, err := style.Date(text)
			return int64(date), err
		})
	case cell.Vector:
		v.Reset(batch.Embedding, n)
		return fill(p, column, v, v.Vecs, func(text string) (vec []float32, err error) {
			start := len(p.floats)
			p.floats, err = style.AppendVector(p.floats, text)
			return slices.Clip(p.floats[start:]), err
		})
	default:
		return p.boxed(column, v)
	}
}

func (p *parser) boxed(column int, v *batch.Vector) error {
	c := &p.columns[column]
	v.Reset(batch.Boxed, p.records.Len())
	err := fill(p, column, v, v.Vals, func(text string) (value.Value, error) { return c.style.Parse(c.typ, text) })
	if v.Nulls = v.Nulls[:0]; err == nil && (c.typ.Kind == cell.DateTime || c.typ.Kind == cell.LocalDateTime) {
		v.Load(v.Vals)
	}
	return err
}

// fill parses a column into cells, which are v's. An empty cell is null, but in quotes it is an
// empty string or list where the type has one.
func fill[T any](p *parser, column int, v *batch.Vector, cells []T, parse func(string) (T, error)) (err error) {
	records, nulls, typ := p.records, p.File.Nulls, p.columns[column].typ
	hasEmpty := !p.emptyIsNull && (typ.List || typ.Kind == cell.String || typ.Kind == cell.Vector)
	var zero T
	for row := range cells {
		field := records.Field(row, column)
		text := records.Text(field)
		if text == "" && (!field.Quoted || !hasEmpty) || len(nulls) > 0 && slices.Contains(nulls, text) {
			cells[row], v.NullMask()[row] = zero, true
		} else if cells[row], err = parse(text); err != nil {
			return p.fail(row, column, err)
		}
	}
	return nil
}

// alternative adds to v a further column for the same property, which has its values of another type.
func (p *parser) alternative(column int, v *batch.Vector) error {
	if err := p.values(column, &p.other); err != nil {
		return err
	}
	v.Box()
	for row, had := range v.Vals {
		if x := p.other.Get(row); x != nil && had != nil {
			return p.fail(row, column, input.Errorf("another column of the same name has a value too"))
		} else if x != nil {
			v.Vals[row] = x
		}
	}
	v.Load(v.Vals)
	return nil
}

func (p *parser) rowNames() error {
	b := &p.block
	p.namer.Reset(b)
	if p.roles.Names < 0 {
		b.Names = [][]string{p.given}
		return nil
	}
	for row := range b.Lines {
		p.labels = append(p.labels[:0], p.given...)
		for column := range p.columns {
			if role := p.columns[column].role; role == labels || role == edgeType {
				if err := p.addNames(&p.columns[column], p.records.Text(p.records.Field(row, column))); err != nil {
					return p.fail(row, column, err)
				}
			}
		}
		p.namer.Add(b, p.labels...)
	}
	return nil
}

func (p *parser) addNames(c *column, text string) error {
	switch {
	case text == "":
	case c.role == edgeType:
		p.labels = append(p.labels[:0], text)
	case text[0] == '[':
		list, err := c.style.Parse(cell.Type{List: true}, text)
		names, _ := graph.Strings(list)
		p.labels = append(p.labels, names...)
		return err
	default:
		for label := range strings.SplitSeq(text, c.style.Separator) {
			p.labels = append(p.labels, strings.TrimSpace(label))
		}
	}
	return nil
}
