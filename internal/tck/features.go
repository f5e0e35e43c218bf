package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"

	gherkin "github.com/cucumber/gherkin/go/v42"
	messages "github.com/cucumber/messages/go/v34"
)

// scenario is a plain scenario, or one example of an outline.
type scenario struct {
	title string
	steps []step
}

type step struct {
	text, block string
	table       [][]string
}

func readScenarios(dir string, filter *regexp.Regexp) (scenarios []scenario, err error) {
	features := os.DirFS(filepath.Join(dir, "features"))
	err = fs.WalkDir(features, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".feature" {
			return err
		}
		source, err := fs.ReadFile(features, name)
		if err != nil {
			return err
		}
		newID := new(messages.Incrementing).NewId
		document, err := gherkin.ParseGherkinDocument(bytes.NewReader(source), newID)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, pickle := range gherkin.Pickles(*document, name, newID) {
			if title := fmt.Sprintf("%s:%d %s", name, pickle.Location.Line, pickle.Name); filter.MatchString(title) {
				scenarios = append(scenarios, scenario{title, stepsOf(pickle)})
			}
		}
		return nil
	})
	return scenarios, err
}

func stepsOf(pickle *messages.Pickle) []step {
	steps := make([]step, len(pickle.Steps))
	for i, from := range pickle.Steps {
		steps[i].text = from.Text
		switch {
		case from.Argument == nil:
		case from.Argument.DocString != nil:
			steps[i].block = from.Argument.DocString.Content
		case from.Argument.DataTable != nil:
			for _, row := range from.Argument.DataTable.Rows {
				var cells []string
				for _, cell := range row.Cells {
					cells = append(cells, cell.Value)
				}
				steps[i].table = append(steps[i].table, cells)
			}
		}
	}
	return steps
}
