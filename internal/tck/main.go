// Command tck runs the openCypher Technology Compatibility Kit through the public API.
//
// It is part of the engine and not offered as API.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
)

func main() { os.Exit(run(os.Args[1:], os.Stdout)) }

// run returns the exit code: 0 only if there were scenarios and all passed.
func run(args []string, out io.Writer) int {
	flags := flag.NewFlagSet("tck", flag.ContinueOnError)
	dir := flags.String("dir", "", "the folder with features/ and graphs/ (default $UNIQ_SHARED/tck, or ../shared/tck)")
	filter := flags.String("run", "", "run only the scenarios whose file or name matches this regular expression")
	tiny := flags.Bool("tiny", false, "use two-row batches and sixteen-row groups")
	brief := flags.Bool("brief", false, "print one line for each failure")
	if flags.Parse(args) != nil {
		return 2
	}
	scenarios, err := choose(dir, *filter)
	if err != nil {
		fmt.Fprintln(out, "tck:", err)
		return 2
	}
	var options []uniq.Option
	if *tiny {
		options = append(options, fixture.Tiny)
	}
	failed := 0
	for _, s := range scenarios {
		err := s.run(*dir, options)
		if err == nil {
			continue
		}
		failed++
		if *brief {
			reason, _, _ := strings.Cut(err.Error(), "\n")
			fmt.Fprintf(out, "FAIL %s: %s\n", s.title, reason)
		} else {
			fmt.Fprintf(out, "FAIL %s\n    %s\n", s.title, strings.ReplaceAll(err.Error(), "\n", "\n    "))
		}
	}
	fmt.Fprintf(out, "tck: %d passed, %d failed\n", len(scenarios)-failed, failed)
	if failed > 0 || len(scenarios) == 0 {
		return 1
	}
	return 0
}

// choose fills in the default folder and reads the scenarios that match.
func choose(dir *string, filter string) ([]scenario, error) {
	pattern, err := regexp.Compile(filter)
	if err != nil {
		return nil, err
	}
	if *dir == "" {
		if *dir, err = fixture.Shared("tck"); err != nil {
			return nil, fmt.Errorf("%w; set UNIQ_SHARED to the folder that holds tck/", err)
		}
	}
	return readScenarios(*dir, pattern)
}
