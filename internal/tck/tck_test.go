package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOwnFeaturePasses(t *testing.T) {
	for _, size := range []string{"-tiny=false", "-tiny"} {
		var out strings.Builder
		if code := run([]string{"-dir", "testdata", size}, &out); code != 0 || out.String() != "tck: 6 passed, 0 failed\n" {
			t.Errorf("%s: exit code %d\n%s", size, code, &out)
		}
	}
}

func TestAlteredExpectationsFail(t *testing.T) {
	for name, change := range map[string][2]string{
		"column":        {"| number | pair ", "| n      | pair "},
		"value":         {"| 2.0    |", "| 2.5    |"},
		"number type":   {"| 2.0    |", "| 2      |"},
		"row order":     {"ORDER BY number", "ORDER BY number DESC"},
		"list order":    {"| 1      | [7, 8]", "| 1      | [8, 7]"},
		"list element":  {"['old', 'dry']", "['old', 'wet']"},
		"missing row":   {"      | 1      | [7, 8] |\n", ""},
		"repeated row":  {"| ['old', 'dry'] |", "| ['old', 'dry'] |\n| ['old', 'dry'] |"},
		"label":         {"(:Island:Port ", "(:Island "},
		"direction":     {"<-[:FERRY {hours: 2}]-(", "-[:FERRY {hours: 2}]->("},
		"rows for none": {"SET c.weight = 2", "SET c.weight = 2 RETURN c"},
		"side effect":   {"| -properties | 1 |", "| -properties | 0 |"},
		"no effects":    {"RETURN b, r, p", "CREATE () RETURN b, r, p"},
		"error kind":    {"| ArgumentError |", "| TypeError |"},
		"error phase":   {"| runtime      |", "| compile time |"},
		"error detail":  {"UndefinedVariable", "UnknownFunction"},
		"no error":      {"range(1, 2, 0)", "range(1, 2, 1)"},
		"unknown step":  {"And no side effects", "And nothing odd"},
		"no check":      {"Then the result should be empty", ""},
	} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
			t.Fatal(err)
		}
		file := filepath.Join(dir, "features", "runner.feature")
		source, err := os.ReadFile(file)
		if err == nil {
			err = os.WriteFile(file, []byte(strings.Replace(string(source), change[0], change[1], 1)), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if code := run([]string{"-dir", dir}, &out); code != 1 || !strings.HasSuffix(out.String(), "tck: 5 passed, 1 failed\n") {
			t.Errorf("%s: exit code %d\n%s", name, code, &out)
		}
	}
}
