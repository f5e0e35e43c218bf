package repl

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/value"
)

// assignment matches `name => value`, where the arrow may also be =, : or a space.
const assignment = "^\\$?(`[^`]+`|[\\pL\\pN_]+)\\s*(?:=>|=|:|\\s)\\s*(\\S.*)$"

func (s *Shell) param(ctx context.Context, argument string) error {
	switch {
	case argument == "":
		return s.listParams(ctx)
	case argument == "clear":
		clear(s.Params)
		return nil
	case strings.HasPrefix(argument, "{"):
		x, err := s.evaluate(ctx, argument)
		entries, ok := x.(map[string]any)
		if err == nil && !ok {
			err = errors.New("the value is not a map")
		}
		maps.Copy(s.Params, entries)
		return err
	}
	parts := regexp.MustCompile(assignment).FindStringSubmatch(argument)
	if parts == nil {
		return errors.New("set a parameter as in :param year => 2020")
	}
	x, err := s.evaluate(ctx, parts[2])
	if err == nil {
		s.Params[strings.Trim(parts[1], "`")] = x
	}
	return err
}

// evaluate returns the value of JSON text or of a Cypher expression.
func (s *Shell) evaluate(ctx context.Context, text string) (any, error) {
	if json.Valid([]byte(text)) {
		return s.returnOne(ctx, "$json", uniq.Params{"json": json.RawMessage(text)})
	}
	return s.returnOne(ctx, text, s.Params)
}

func (s *Shell) returnOne(ctx context.Context, expression string, params uniq.Params) (x any, err error) {
	err = s.db.View(ctx, func(tx *uniq.Tx) error {
		return tx.QueryRow(ctx, "RETURN\n"+expression, params).Scan(&x)
	})
	if e, ok := errors.AsType[*uniq.Error](err); ok {
		e.Line = min(e.Line, 1)
	}
	return x, err
}

func (s *Shell) listParams(ctx context.Context) error {
	const mostElements = 12
	if len(s.Params) == 0 {
		s.Printer.Note("no parameters are set")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Params)) {
		x := s.Params[name]
		if text, ok := x.(json.RawMessage); ok {
			var err error
			if x, err = s.evaluate(ctx, string(text)); err != nil {
				return err
			}
		}
		fmt.Fprintf(s.Printer.Out, "%s => %s\n", value.FormatName(name), inside.Format(x, mostElements))
	}
	return nil
}
