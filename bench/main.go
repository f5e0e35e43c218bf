// Command bench measures uniq beside its peers and prints Markdown tables.
//
//	go run ./bench [flags] [workload…]
//
// Without a workload it runs them all. It fails when rows disagree or a query fails;
// a missed target is only marked, since timings depend on the machine.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/cpuid/v2"
)

type workload struct {
	name, summary string
	run           func(context.Context, *suite) error
}

var workloads = []workload{
	{"graph", "scans, patterns and lookups on the social graph", runGraph},
	{"lsqb", "LSQB queries 3, 6 and 9", runLSQB},
	{"types", "queries on stored datetimes, lists and booleans", runTypes},
	{"returning", "reading long results, by Scan and by Values", runReturning},
	{"import", "loading the social graph from CSV", runImport},
	{"formats", "export and import in each format, at two sizes", runFormats},
	{"embedding", "starting a process, literals against parameters, and streaming", runEmbedding},
	{"cores", "two threads against one, and two readers against one", runCores},
	{"growth", "the social graph against one a tenth its size", runGrowth},
	{"commit", "durable one-row transactions", runCommits},
	{"merge", "UNWIND, MERGE and SET", runMerge},
	{"delta", "queries while changes await a checkpoint", runDelta},
	{"compact", "the space that deleting gives back", runCompact},
	{"documents", "JSON path filters on a million documents, beside DuckDB", runDocuments},
	{"limits", "the memory limit, deep input and deadlines", runLimits},
	{"vector", "nearest neighbours beside hnswlib", runVector},
	{"indextypes", "each type of vector index", runVectorTypes},
	{"filters", "nearest neighbours within a filter", runFilters},
	{"updates", "a vector index under small transactions", runUpdates},
	{"text", "full-text search beside Kuzu", runText},
}

// suite holds what the flags say, for every workload.
type suite struct {
	// data keeps generated files, loaded databases and the peers' recorded figures between runs.
	data string
	// scripts holds the peers' scripts and their node_modules.
	scripts string
	shared  string
	cli     string

	engines []string
	scale   float64
	only    *regexp.Regexp
	runs    int
	threads int
	timeout time.Duration

	tune, reload, plans bool
}

func main() {
	if len(os.Args) > 2 && os.Args[1] == measureVerb {
		os.Exit(measureChild(os.Args[2:]))
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	s := &suite{only: regexp.MustCompile("")}
	flag.StringVar(&s.data, "data", "bench/data", "`folder` for generated data, databases and recorded figures")
	flag.StringVar(&s.scripts, "scripts", "bench/peers", "`folder` of the peers' scripts")
	flag.StringVar(&s.shared, "shared", cmp.Or(os.Getenv("UNIQ_SHARED"), "../shared"), "`folder` that holds ldbc/")
	flag.StringVar(&s.cli, "uniq", "bin/uniq", "the command line's `file`")
	flag.Float64Var(&s.scale, "scale", 1, "size of the social graph; 1 has 1.1 million nodes and 9 million edges")
	flag.TextVar(s.only, "only", s.only, "run the queries whose file/group/name matches this `regexp`")
	flag.IntVar(&s.runs, "runs", 3, "the fewest timed runs after the warm-up")
	flag.IntVar(&s.threads, "threads", runtime.GOMAXPROCS(0), "uniq's threads")
	flag.DurationVar(&s.timeout, "timeout", time.Minute, "the longest that one query may take")
	flag.BoolVar(&s.tune, "tune", false, "reuse the peers' recorded times and rows, and run slow queries once")
	flag.BoolVar(&s.reload, "reload", false, "import uniq's databases again")
	flag.BoolVar(&s.plans, "plans", false, "print each query's PROFILE")
	engines := flag.String("engines", "kuzu,ladybug,uniq", "the graph engines to run")
	cpuProfile := flag.String("cpuprofile", "", "write a CPU profile to this `file`")
	flag.Usage = usage
	chosen, err := parseArguments()
	if err != nil {
		return err
	}
	s.engines = strings.Split(*engines, ",")
	for _, name := range s.engines {
		if name != "uniq" && !slices.Contains(graphPeers, name) {
			return fmt.Errorf("unknown engine %q", name)
		}
	}
	if *cpuProfile != "" {
		f, createErr := os.Create(*cpuProfile)
		if createErr != nil {
			return createErr
		}
		defer func() { err = errors.Join(err, f.Close()) }()
		if err := pprof.StartCPUProfile(f); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	fmt.Printf("%s, %d cores, %s/%s, %s\n", cpuid.CPU.BrandName, runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	for _, w := range chosen {
		fmt.Printf("\n## %s: %s\n", w.name, w.summary)
		if failure := w.run(ctx, s); failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", w.name, failure))
		}
		if ctx.Err() != nil {
			break
		}
	}
	return err
}

// parseArguments takes flags and workloads in any order.
func parseArguments() ([]workload, error) {
	var chosen []workload
	for flag.Parse(); flag.NArg() > 0; {
		i := slices.IndexFunc(workloads, func(w workload) bool { return w.name == flag.Arg(0) })
		if i < 0 {
			return nil, fmt.Errorf("unknown workload %q; -help lists them", flag.Arg(0))
		}
		chosen = append(chosen, workloads[i])
		if err := flag.CommandLine.Parse(flag.Args()[1:]); err != nil {
			return nil, err
		}
	}
	if chosen == nil {
		return workloads, nil
	}
	return chosen, nil
}

func usage() {
	fmt.Fprint(os.Stderr, "Usage: bench [flags] [workload…]\n\nWorkloads:\n")
	for _, w := range workloads {
		fmt.Fprintf(os.Stderr, "  %-10s %s\n", w.name, w.summary)
	}
	fmt.Fprint(os.Stderr, "\nFlags:\n")
	flag.PrintDefaults()
}

// progress tells the user what takes time, apart from the tables.
func progress(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }
