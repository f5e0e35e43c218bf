package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/value"
)

var fieldTypes = map[string]uniq.Type{
	"STRING?": uniq.TypeString, "INTEGER?": uniq.TypeInteger, "FLOAT?": uniq.TypeFloat,
	"NUMBER?": uniq.TypeInteger | uniq.TypeFloat, "BOOLEAN?": uniq.TypeBoolean,
}

// registerProcedure defines a procedure that looks its arguments up in the step's table.
func (w *world) registerProcedure(s step, groups []string) error {
	params, err := parseFields(groups[1])
	if err != nil {
		return err
	}
	outputs, err := parseFields(groups[2])
	if err != nil {
		return err
	}
	rows, err := parseRows(s.table[min(1, len(s.table)):])
	if err != nil {
		return err
	}
	return w.db.RegisterProcedure(uniq.Procedure{
		Name: groups[0], Params: params, Outputs: outputs,
		Call: func(_ context.Context, args []any, emit func(...any) error) error {
			for _, row := range rows {
				if !slices.EqualFunc(row[:len(args)], args, equivalent) {
					continue
				}
				if err := emit(row[len(args):]...); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func equivalent(a, b any) bool {
	x, errX := inside.Value(a)
	y, errY := inside.Value(b)
	return errX == nil && errY == nil && value.Equivalent(x, y)
}

func parseFields(list string) (fields []uniq.Field, err error) {
	if list == "" {
		return nil, nil
	}
	for field := range strings.SplitSeq(list, ", ") {
		name, typeName, _ := strings.Cut(field, " :: ")
		t, ok := fieldTypes[typeName]
		if !ok {
			return nil, fmt.Errorf("unknown type in %q", field)
		}
		fields = append(fields, uniq.Field{Name: name, Type: t})
	}
	return fields, nil
}
