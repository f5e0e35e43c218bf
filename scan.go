package uniq

import (
	"iter"
	"math"
	"reflect"
	"slices"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Scan copies the current row into dest, which has a pointer for each column, or nil to pass
// one over. A value goes into
//
//   - its own type, or any;
//   - another integer, float, string or boolean type, if it fits; an integer also into a float;
//   - a slice or an array, from a list or a vector; a map or a struct, from a map or from the
//     properties of a node or an edge ([Each] describes the field tags);
//   - time.Time, from a value with a date (in UTC if it has no zone); time.Duration;
//   - json.RawMessage, a sql.Scanner, and from a string an encoding.TextUnmarshaler;
//   - a pointer to any of these.
//
// Null makes a pointer, slice, map or any nil, and is an error for other types.
func (r *Rows) Scan(dest ...any) error {
	c := r.cursor
	if !r.hasRow() || len(dest) != len(c.vectors) {
		return r.refuseScan(len(dest))
	}
	// These are so quickly stored that a call for each would be most of the work.
	for i, v := range c.vectors {
		if len(v.Nulls) != 0 {
			return r.scanFrom(i, dest)
		}
		if d, _ := dest[i].(*int64); d != nil && v.Kind == batch.Int {
			*d = v.Ints[c.row]
		} else if d, _ := dest[i].(*float64); d != nil && v.Kind == batch.Float {
			*d = v.Floats[c.row]
		} else if d, _ := dest[i].(*Date); d != nil && v.Kind == batch.Date {
			page, at := filledPage(v.Ints[c.row])
			if page == nil {
				return r.scanFrom(i, dest)
			}
			*d = page.dates[at]
		} else {
			return r.scanFrom(i, dest)
		}
	}
	return nil
}

func (r *Rows) scanFrom(first int, dest []any) error {
	for i := first; i < len(dest); i++ {
		// A destination's own Scan method may have closed the rows.
		if c := r.cursor; c == nil {
			return newError(ErrClosed, "the rows were closed during Scan")
		} else if !c.scanWholeRecord(dest[i], i) && !c.scanTyped(dest[i], c.vectors[i]) {
			if err := c.scanConverted(dest[i], i); err != nil {
				return within("column "+value.FormatName(r.columns()[i]), err)
			}
		}
	}
	return nil
}

func (r *Rows) refuseScan(destinations int) error {
	switch {
	case r.hasRow():
		return newError(ErrArgument, "Scan needs a destination for each of %d columns, and got %d", len(r.columns()), destinations)
	case r.Err() != nil:
		return r.Err()
	}
	return newError(ErrClosed, "there is no row to scan").withHint("call Scan after Next has returned true")
}

func (c *cursor) scanConverted(dest any, column int) (err error) {
	if dest == nil {
		return nil
	}
	defer recoverInto(&err)
	pointer := reflect.ValueOf(dest)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return newError(ErrArgument, "the destination must be a pointer that is not nil, and is a %s", pointer.Type())
	}
	// The first row is all that many readers want.
	if c.row > 0 && c.columns == nil {
		c.columns = make([]scannedColumn, len(c.vectors))
	}
	if c.columns != nil && c.scanRecord(dest, column) {
		return nil
	}
	x, err := c.value(column)
	if err != nil || assignUsual(dest, x) {
		return err
	}
	return assign(pointer.Elem(), x)
}

// scannedColumn is what Scan has prepared of a batch's column.
type scannedColumn struct {
	ahead   ahead
	records recordReader
}

// value returns a cell of the current row.
func (c *cursor) value(column int) (_ any, err error) {
	if c.columns == nil {
		return c.copyAlone(c.vectors[column])
	}
	a := &c.columns[column].ahead
	row := a.take(c.row, 1)
	if row == nil {
		if row, err = c.copyRow(a, c.vectors[column:column+1]); err != nil {
			return nil, err
		}
	}
	return row[0], nil
}

func (c *cursor) copyAlone(v *batch.Vector) (any, error) {
	var cell [1]any
	err := c.newCopier(math.MaxInt).copy(cells{cell[:], 1}, v, c.row, c.row+1)
	return cell[0], err
}

// Each returns an iterator that reads each row into a T, and closes the rows at its end. It takes
// the results of a Query call as they are. After an error it yields nothing more.
//
//	for paper, err := range uniq.Each[Paper](db.Query(ctx, "MATCH (p:Paper) RETURN p", nil)) {
//
// A []any or a map[string]any takes the whole row. A struct takes each column in the field of its
// name, and a column such as p.title also goes by the name title. But a lone column that is not
// the name of a field is read into the T itself, as by [Rows.Scan].
//
// A field's name is its tag `uniq:"name"`, or else its json tag, or else its Go name. In reading,
// letter case and underscores may differ. A property without a field is passed over, and a field
// without a property is zero. The tag "-" hides a field. The option omitempty leaves an empty
// field out of a parameter. The options id, labels, type, source and target, as in
// `uniq:",id"`, give a field that part of a node or an edge, and leave it out of a parameter.
func Each[T any](rows *Rows, err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var row, zero T
		if err != nil {
			yield(zero, err)
			return
		}
		defer rows.Close()
		read, err := rows.readerInto(&row)
		for err == nil && rows.Next() {
			if err = read(); err == nil && !yield(row, nil) {
				return
			}
		}
		if err == nil {
			err = rows.Err()
		}
		if err != nil {
			yield(zero, err)
		}
	}
}

// Collect reads all rows as [Each] does.
func Collect[T any](rows *Rows, err error) ([]T, error) {
	var all []T
	for row, err := range Each[T](rows, err) {
		if err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	return all, nil
}

// readerInto returns a function that reads the current row into *dest, sharing no memory with
// the row before.
func (r *Rows) readerInto(dest any) (func() error, error) {
	switch dest := dest.(type) {
	case *[]any:
		return func() error {
			*dest = r.Values()
			return r.Err()
		}, nil
	case *map[string]any:
		return func() error {
			*dest = make(map[string]any, len(r.columns()))
			for i, x := range r.Values() {
				(*dest)[r.columns()[i]] = x
			}
			return r.Err()
		}, nil
	}
	target := reflect.ValueOf(dest).Elem()
	record := target.Type()
	if record.Kind() == reflect.Pointer {
		record = record.Elem()
	}
	fields, err := r.fieldsForColumns(record)
	if err != nil {
		return nil, err
	}
	pointers := make([]any, len(fields))
	return func() error {
		target.SetZero()
		if fields == nil {
			return r.Scan(dest)
		}
		for i, field := range fields {
			pointers[i] = field.in(target).Addr().Interface()
		}
		return r.Scan(pointers...)
	}, nil
}

// fieldsForColumns returns the field of t for each column, or nil if t takes the lone column whole.
func (r *Rows) fieldsForColumns(t reflect.Type) (structFields, error) {
	if !isRecord(t) {
		if len(r.columns()) > 1 {
			return nil, newError(ErrArgument, "cannot read %d columns into Go's %s", len(r.columns()), t).
				withHint("use a struct, []any or map[string]any")
		}
		return nil, nil
	}
	var fields structFields
	for _, column := range r.columns() {
		field, ok := fieldsOf(t).forColumn(column)
		switch {
		case !ok && len(r.columns()) == 1:
			return nil, nil
		case !ok:
			return nil, newError(ErrArgument, "%s has no field for the column %s", t, value.FormatName(column))
		case slices.ContainsFunc(fields, func(f structField) bool { return slices.Equal(f.index, field.index) }):
			return nil, newError(ErrArgument, "two columns go into the field %s of %s", field.name, t).
				withHint("name them apart with AS")
		}
		fields = append(fields, field)
	}
	return fields, nil
}
