package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/uniq-db/uniq"

// layers lists the top folders, the highest first; "." is package uniq. A package may import
// its own folder and those on later lines. A package under internal/ stands on the highest
// line that it imports.
var layers = [][]string{
	{"bench", "examples", "docs", "testdata"},
	{"cmd"},
	{"repl"},
	{"formats", "sqldriver"},
	{"."},
	{"exec"},
	{"planner"},
	{"parser", "grammar"},
	{"storage"},
	{"vector", "fulltext", "jsonpath"},
	{"schema"},
	{"value"},
}

// heavy lists what package uniq must not link, since every program that embeds it would pay.
var heavy = []string{
	"github.com/apache/arrow-go/v18/parquet",
	"github.com/coder/hnsw",
	"github.com/spf13/cobra",
	"golang.org/x/term",
	"golang.org/x/text/cases",
	"gonum.org/v1/gonum",
	"encoding/xml",
}

// tree maps each package's folder to the imports of its files other than tests.
type tree map[string][]string

func readTree(t *testing.T) tree {
	t.Helper()
	packages := tree{}
	root := os.DirFS(filepath.Join("..", ".."))
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "node_modules", "bin", "dist"}, entry.Name()):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			packages[path.Dir(name)] = append(packages[path.Dir(name)], imported)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return packages
}

// folder returns the folder of an import path within the module.
func folder(imported string) (string, bool) {
	if imported == module {
		return ".", true
	}
	return strings.CutPrefix(imported, module+"/")
}

func top(dir string) string {
	first, _, _ := strings.Cut(dir, "/")
	return first
}

// depth returns the line of layers on which a package stands, or -1 if its folder is unknown.
func (tr tree) depth(dir string) int {
	if top(dir) != "internal" {
		return slices.IndexFunc(layers, func(line []string) bool { return slices.Contains(line, top(dir)) })
	}
	depth := len(layers)
	for _, imported := range tr[dir] {
		if other, ok := folder(imported); ok {
			depth = min(depth, tr.depth(other))
		}
	}
	return depth
}

// wrongWay describes the imports that point up.
func (tr tree) wrongWay() []string {
	var wrong []string
	for _, dir := range slices.Sorted(maps.Keys(tr)) {
		if tr.depth(dir) < 0 {
			wrong = append(wrong, dir+" is in no layer")
			continue
		}
		for _, imported := range tr[dir] {
			if other, ok := folder(imported); ok && tr.depth(other) < tr.depth(dir) {
				wrong = append(wrong, dir+" imports "+other+", which is above it")
			}
		}
	}
	return slices.Compact(wrong)
}

// reach records all that dir imports, directly or through the module's other packages, each
// with an importer.
func (tr tree) reach(dir string, importers map[string]string) {
	for _, imported := range tr[dir] {
		if _, seen := importers[imported]; seen {
			continue
		}
		importers[imported] = dir
		if other, ok := folder(imported); ok {
			tr.reach(other, importers)
		}
	}
}

func TestImportsPointDown(t *testing.T) {
	packages := readTree(t)
	if len(packages["value"]) == 0 {
		t.Fatal("the source was not found")
	}
	for _, wrong := range packages.wrongWay() {
		t.Error(wrong)
	}
}

func TestUpwardImportsAreFound(t *testing.T) {
	got := tree{
		"exec":         {module + "/storage", "fmt"},
		"storage":      {module + "/internal/aid"},
		"internal/aid": {module + "/planner"},
		"stray":        {"fmt"},
	}.wrongWay()
	want := []string{"storage imports internal/aid, which is above it", "stray is in no layer"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLibraryLinksNothingHeavy(t *testing.T) {
	importers := map[string]string{}
	readTree(t).reach(".", importers)
	for imported, importer := range importers {
		for _, prefix := range heavy {
			if strings.HasPrefix(imported, prefix) {
				t.Errorf("package uniq links %s, through %s", imported, importer)
			}
		}
	}
}
