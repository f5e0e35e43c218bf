package exec

import (
	"strings"

	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// addListings adds the procedures behind SHOW FUNCTIONS and SHOW PROCEDURES, for this library.
func (l *library) addListings() {
	add := func(name, doc string, columns []string, list func(emit func(...value.Value) error) error) {
		p := &procedure.Procedure{Procedure: routine.Procedure{Name: name, Doc: doc}}
		for _, column := range columns {
			p.Outputs = append(p.Outputs, routine.Field{Name: column, Type: value.TypeString})
		}
		p.Call = func(_ *procedure.Context, _ []value.Value, emit func(...value.Value) error) error { return list(emit) }
		l.procedures[name] = p
	}
	add("dbms.functions", "Lists the functions.", []string{"name", "category", "signature", "description"}, func(emit func(...value.Value) error) error {
		for _, f := range l.Functions() {
			signature := f.Name + fields(f.Params, f.Optional, f.Variadic) + " :: " + f.Result.String()
			if err := emit(value.String(f.Name), value.String(f.Category), value.String(signature), value.String(f.Doc)); err != nil {
				return err
			}
		}
		return nil
	})
	add("dbms.procedures", "Lists the procedures.", []string{"name", "signature", "description"}, func(emit func(...value.Value) error) error {
		for _, p := range l.Procedures() {
			signature := p.Name + fields(p.Params, p.Optional, false) + " :: " + fields(p.Outputs, 0, false)
			if err := emit(value.String(p.Name), value.String(signature), value.String(p.Doc)); err != nil {
				return err
			}
		}
		return nil
	})
}

func fields(list []routine.Field, optional int, variadic bool) string {
	parts := make([]string, len(list))
	for i, field := range list {
		if parts[i] = field.Name + " :: " + field.Type.String(); i >= len(list)-optional {
			parts[i] = "[" + parts[i] + "]"
		}
	}
	if variadic {
		parts = append(parts, "…")
	}
	return "(" + strings.Join(parts, ", ") + ")"
}
