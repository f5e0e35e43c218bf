package function

import (
	"cmp"
	"strings"

	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/value"
)

func documentFunctions() []*definition {
	doc, path := param("document", anyT&^(entityT|value.TypePath)), param("path", stringT)
	return []*definition{
		define("json", "A document: a list marked as a JSON array, or JSON text that starts with { or [ parsed.", anyT, toDocument, param("input", anyT)),
		define("json_path", "All matches of an RFC 9535 path.", listT, query(JSONPath).call, doc, path),
		define("json_value", "The first match of an RFC 9535 path, or null.", anyT, query(jsonValue).call, doc, path),
		define("json_exists", "Whether an RFC 9535 path has a match.", boolT, query(jsonExists).call, doc, path),
		define("json_set", "A copy of a document with a value at a path of names and indexes.", anyT, jsonSet, doc, path, param("value", anyT)).withNulls(),
		define("json_remove", "A copy of a document without what a path of names and indexes leads to.", anyT, jsonRemove, doc, path),
	}
}

func toDocument(env *Env, args []value.Value) (value.Value, error) {
	v := args[0]
	if s, ok := v.(value.String); ok && strings.IndexAny(strings.TrimLeft(string(s), " \t\r\n"), "{[") == 0 {
		// Parsed values take up to about this many times the bytes of their text.
		const expansion = 8
		err := reserveEach(env, int64(len(s)), expansion)
		if err == nil {
			v, err = value.ParseJSON(string(s), env.MaxNesting)
		}
		if err != nil {
			return nil, err
		}
	}
	return value.AsDocument(v), nil
}

// A query runs a path over a document in stored form.
type query func(env *Env, doc string, path *jsonpath.Path) (value.Value, error)

func (q query) call(env *Env, args []value.Value) (value.Value, error) {
	path, err := env.Path(text(args[1]))
	if err != nil {
		return nil, err
	}
	env.document = value.AppendDocument(env.document[:0], args[0])
	return q(env, string(env.document), path)
}

// JSONPath is json_path for a document in stored form.
func JSONPath(env *Env, doc string, path *jsonpath.Path) (value.Value, error) {
	matches := value.List{}
	var failed error
	// Matches can overlap and so outgrow the document. Only that excess is reserved.
	credit := len(doc)
	err := path.Each(doc, env.Check, func(match string) bool {
		var v value.Value
		v, failed = value.DecodeDocument(match)
		if credit -= len(match); credit < 0 && failed == nil {
			failed = env.Reserve(int64(value.Size(v)))
		}
		matches = append(matches, v)
		return failed == nil
	})
	if err != nil {
		return nil, err
	}
	return boxed(matches, failed)
}

// jsonValue is json_value for a document in stored form.
func jsonValue(env *Env, doc string, path *jsonpath.Path) (value.Value, error) {
	match, err := firstMatch(env, doc, path)
	if match == "" {
		return nil, err
	}
	return value.DecodeDocument(match)
}

// jsonExists is json_exists for a document in stored form.
func jsonExists(env *Env, doc string, path *jsonpath.Path) (value.Value, error) {
	match, err := firstMatch(env, doc, path)
	return boxed(value.Bool(match != ""), err)
}

// firstMatch returns "", which is no document, if there is none.
func firstMatch(env *Env, doc string, path *jsonpath.Path) (first string, err error) {
	err = path.Each(doc, env.Check, func(match string) bool {
		first = match
		return false
	})
	return first, err
}

func jsonSet(env *Env, args []value.Value) (value.Value, error) {
	if args[1] == nil {
		return nil, nil
	}
	path, err := env.Path(text(args[1]))
	if err != nil {
		return nil, err
	}
	doc, err := path.Set(args[0], args[2])
	if err == nil {
		err = value.CheckNesting(doc, cmp.Or(env.MaxNesting, value.DefaultNesting))
	}
	return boxed(value.AsDocument(doc), err)
}

func jsonRemove(env *Env, args []value.Value) (value.Value, error) {
	path, err := env.Path(text(args[1]))
	if err != nil {
		return nil, err
	}
	return path.Remove(args[0])
}
