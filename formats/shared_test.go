package formats_test

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/formats"
)

// shared returns the text of a file that other tools or the specifications' authors wrote.
func shared(t *testing.T, name string) (path, text string) {
	path = filepath.Join(cmp.Or(os.Getenv("UNIQ_SHARED"), "../../shared"), name)
	content, err := os.ReadFile(path)
	if err != nil {
		t.Skipf("the shared files are not there (set UNIQ_SHARED): %v", err)
	}
	return path, string(content)
}

// chosen holds, by a row's first file, patterns for lines of its graph.
var chosen = map[string][]string{
	"csv/lsqb/City.csv": {`^\(:Person {id: '1'}\)`, `^\(Comment '1'\)-\[:Comment_replyOf_Post\]->\(Post '10'\)`},
	"csv/overflowdb/testnodes_header.csv": {
		`^\(:testNode {IntListProperty: \[21, 31, 41\], IntProperty: 11, StringListProperty: \['stringListProp1a', 'stringListProp1b'\], `,
		`^\(:testNode {IntProperty: 13, id: '3'}\)`, `:testEdge {longProperty: 9223372036854775807}`,
	},
	"csv/pgraphs/example.nodes.header":           {`^\(:person:student {_id: '102'`, `name: \['Alice', 'Carol'\]`, `:likes {engaged: false, since: 2015}`},
	"csv/air-routes/air-routes-latest-nodes.csv": {`^\(:airport {_id: '1', city: 'Atlanta', .*lat: 33.6366996765137, .*runways: 5}`, `'1'\)-\[:route {dist: 809}\]`},
	"graphml/tinkerpop-modern.xml":               {`^\(:person {_id: '1', age: 29, name: 'marko'}`, `'1'\)-\[:knows {_id: '7', weight: 0.5}\]->\(person '2'`},
	"graphml/tinkerpop-graph-types.xml":          {`b: true, d: 123.45, f: [\d.]+, i: 29, l: \d+, n: '.*', s: 'some-string'`},
	"graphml/gephi-miserables.graphml":           {"^\\({`Modularity Class`: 1, _id: '11', .*label: 'Valjean'", `\[:RELATED {_directed: false`},
	"graphml/graphology-missing-nodes.graphml":   {`^\({_id: '9306289'}\)`, `_id: '9504277', modification: 'add'`},
	"graphml/graphology-mixed-multigraph.graphml": {
		`_id: 'n1', color: 'yellow'`, `\[:RELATED {_id: 'e6', weight: 1.1}\]`, `\[:RELATED {_directed: false, _id: 'e7'}\]`,
	},
	"graphml/yed-nested-groups.graphml":    {`_id: 'n0', .*label: 'Ivrea'`, `_id: 'n2::n0', _parent: 'n2'`},
	"graphml/networkx-osmnx-short.graphml": {`x: '-?[\d.]+'`},
	"graphml/apoc-fabric-after.graphml":    {`^\(:GraphNode:NetworkNode {.*Site: 'UKY'`, `\[:connects {Class: 'connects', _id: 'e382'}\]`},
	"graphml/igraph-star.graphml":          {`^\({_id: 'n1', group: 'B', name: '5'}`, `weight: 2.0`},
	"jgf/v1_usual_suspects.json":           {`^\('Roger Kint'\)-\[:is\]->\('Keyser Söze'\)`, `label: 'Roger Kint', nickname: 'Verbal'`},
	"jgf/v2_car_graphs.json":               {`_graph: \['car-manufacturer-relationships', 'car-manufacturer-countries'\], _id: 'nissan'`},
	"jgf/v2_hyper-directed.json":           {`^\(:Hyperedge {.*weight: 123}`, `^\(Hyperedge .*\)-\[:RELATED\]->\('e'\)`},
	"nock/tiny.csv":                        {`^\(:Recipe {.*_is_rdf: true, _truth: 1.0, minutes: 8, name: 'anytime crepes'}`},
	"nock/tiny.parq":                       {`^\(:Ingredient {.*WholeWheatFlour.*vegan: true}`, "uses_ingredient` {_is_rdf: true, _truth: 1.0}"},
	"nock/gen_shards/part_0.parquet":       {`^\(:Ingredient {_id: 'ingredient_13', _is_rdf: true, _truth: 1.0, name: `},
	"pqg/gen_text_scalar.parquet":          {`'ark:/99999/a7'\)-\[:produced_by {_id: 'anon_092e.*'event:a/7'`, `geometry: point\({.*-70.25.*27.875`},
	"pqg/gen_rowid_list.parquet":           {`^\(:MaterialSampleRecord {_altids: \['igsn:X0', 'local:0'\], _id: 'ark:/99999/c0', _tcreated: 1740000015`},
	"pqg/gen_rowid_minimal.parquet":        {`_graph: 'DEMO', .*latitude: -33.125, longitude: 151.25`, `'site:d/0'\)-\[:site_location`},
	"pqg/gen_wide.parquet":                 {`'event:e/0'\)-\[:responsibility\]->\(Agent 'agent:e/0'\)`, `name: 'Åsa Lindqvist'`},
}

func TestFilesOfOtherTools(t *testing.T) {
	path, table := shared(t, "formats/expected.tsv")
	for _, line := range strings.Split(strings.TrimSpace(table), "\n")[1:] {
		row := strings.Split(line, "\t")
		files := strings.Fields(row[0])
		t.Run(files[0], func(t *testing.T) {
			var sources []formats.Source
			for _, file := range files {
				sources = append(sources, formats.File(filepath.Join(filepath.Dir(path), file)))
			}
			opts := formats.ImportOptions{MissingNodes: formats.Policy(strings.TrimPrefix(row[2], "--missing-nodes "))}
			db, report := imported(t, opts, sources...)
			graph := dump(t, db)
			if got := []string{strconv.Itoa(int(report.Nodes)), strconv.Itoa(len(graph) - int(report.Nodes))}; !slices.Equal(got, row[3:5]) {
				t.Errorf("got %s nodes and edges, want %s", got, row[3:5])
			}
			for _, pattern := range chosen[files[0]] {
				if !slices.ContainsFunc(graph, regexp.MustCompile(pattern).MatchString) {
					t.Errorf("nothing matches %s in a graph that starts with %.400s", pattern, graph[0])
				}
			}
			own := formats.Format(row[1])
			if own == formats.NOCK && strings.HasSuffix(files[0], ".csv") {
				own = formats.NOCKCSV
			}
			copied, exported := throughFile(t, db, formats.ExportOptions{Format: own})
			if sameGraph(t, dump(t, copied), graph); len(exported.Warnings) > 0 {
				t.Errorf("the export warns: %q", exported.Warnings)
			}
			if own == formats.NOCK {
				slices.Reverse(sources)
				reversed, _ := imported(t, opts, sources...)
				sameGraph(t, dump(t, reversed), graph)
			}
		})
	}
}

func TestExamplesInTheSpecifications(t *testing.T) {
	_, wia := shared(t, "specs/wia-data-015.md")
	_, jgf := shared(t, "specs/json-graph-format.md")
	blocks := regexp.MustCompile("(?ms)^```(?:json|csv|xml)\n(.*?)^```|^\\.\\. code-block:: json\n\n(.*?^})").FindAllStringSubmatch(wia+jgf, -1)
	// The nodes and edges of each.
	want := [][2]int64{
		{1, 0}, {2, 1}, {0, 0}, {2, 1}, {2, 0}, {2, 1}, {2, 1}, {0, 0}, {0, 0}, {0, 0},
		{0, 0}, {0, 0}, {2, 0}, {2, 1}, {2, 1}, {2, 2},
	}
	if len(blocks) != len(want) {
		t.Fatalf("found %d examples, want %d", len(blocks), len(want))
	}
	for i, block := range blocks {
		source := formats.File("example").From(strings.NewReader(block[1] + block[2]))
		got, err := formats.Import(t.Context(), newDB(t), []formats.Source{source}, formats.ImportOptions{MissingNodes: formats.Create})
		if err != nil || got.Nodes != want[i][0] || got.Edges != want[i][1] {
			t.Errorf("got %+v, %v, want %d for\n%s", got, err, want[i], block[0])
		}
	}
}
