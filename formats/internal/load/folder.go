package load

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/input"
)

// dataExtensions tells the files of a folder that are imported, beside the shards that Spark names
// part-… without one.
var dataExtensions = []string{
	".csv", ".tsv", ".tab", ".header", ".json", ".jsonl", ".ndjson", ".jgf", ".graphml", ".xml", ".wgf", ".parquet", ".parq", ".pq",
}

// Files returns the data files in a folder and those below it, each header before its parts.
// For any other path it returns that. warn is told of the files that are passed over.
func Files(path string, warn func(string, ...any)) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // opening it reports the failure
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(relative string, entry fs.DirEntry, err error) error {
		if err != nil || relative == "." {
			return err
		}
		name, full := strings.TrimSuffix(strings.ToLower(entry.Name()), ".gz"), filepath.Join(path, relative)
		switch hidden := name == "" || name[0] == '.' || name[0] == '_'; {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir():
		case slices.Contains(dataExtensions, filepath.Ext(name)) || strings.HasPrefix(name, "part-") && filepath.Ext(name) == "":
			files = append(files, full)
		default:
			warn("%s is passed over, as its name is not that of a data file", full)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = input.Errorf("the folder has no data files")
	}
	order := func(file string) string { return strings.ReplaceAll(file, "header", "\x00") }
	slices.SortFunc(files, func(a, b string) int { return strings.Compare(order(a), order(b)) })
	return files, input.Place{File: path}.At(0, err)
}
