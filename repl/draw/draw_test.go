package draw

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/uniq-db/uniq"
)

const hostile = `</script><img src=x>"\N&lt;#1;`

func sample() *Graph {
	g := &Graph{}
	edge := uniq.Edge{ID: 1, Type: `A"B`, Source: 1, Target: 2}
	g.Add([]any{edge, map[string]any{"again": edge}, uniq.Node{
		ID: 1, Labels: []string{"Paper"}, Properties: map[string]any{"title": hostile, "<!--": int64(1)},
	}})
	return g
}

func drawn(t *testing.T, format string, g *Graph) string {
	t.Helper()
	var out strings.Builder
	if err := Formats[format](t.Context(), &out, g); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTextStaysText(t *testing.T) {
	for format, want := range map[string]string{
		"dot": `
  n1 [label="</script><img src=x>\"\\N&amp;lt;#1;\n:Paper", fillcolor="#8ecae6"];
  n2 [label="#2", fillcolor="#d9d9d9"];
  n1 -> n2 [label="A\"B"];
}
`,
		"mermaid": `
  n1("#60;#47;script#62;#60;img src#61;x#62;#34;#92;N#38;lt#59;#35;1#59;<br>:Paper"):::label0
  n2("#35;2")
  n1 -->|"A#34;B"| n2
  classDef label0 fill:#8ecae6,color:#111
`,
	} {
		if got := drawn(t, format, sample()); !strings.HasSuffix(got, want) {
			t.Errorf("got\n%swant it to end in%s", got, want)
		}
	}
}

func TestLayoutKeepsNodesApart(t *testing.T) {
	for name, target := range map[string]func(int64) int64{
		"star": func(int64) int64 { return 0 }, "ring": func(i int64) int64 { return (i + 1) % 60 },
		"tree": func(i int64) int64 { return i / 3 }, "pairs": func(i int64) int64 { return i ^ 1 }, "loops": func(i int64) int64 { return i },
	} {
		g := &Graph{}
		for i := range int64(60) {
			g.Add(uniq.Edge{ID: i, Source: i, Target: target(i)})
		}
		places, err := g.layout(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for i, a := range places {
			for _, b := range places[:i] {
				if gap := r2.Norm(r2.Sub(a, b)); math.IsNaN(gap) || gap < 40 || gap > 60*spacing {
					t.Fatalf("%s: two nodes are %.0f apart", name, gap)
				}
			}
		}
		if drawn(t, "html", g) != drawn(t, "html", g) { //nolint:staticcheck // Each call lays it out anew.
			t.Errorf("%s: the drawing differs from run to run", name)
		}
	}
}

// visitor is a script that uses the page as a person would, and leaves what it saw in the title.
const visitor = `<script>
const circle = document.querySelector('.node circle');
const fire = (type, x) => circle.dispatchEvent(new PointerEvent(type, { bubbles: true, clientX: x, clientY: 0 }));
const box = () => circle.getBoundingClientRect();
fire('pointerdown', 0); fire('pointerup', 0);
const before = box();
fire('pointerdown', 0); fire('pointermove', 50); fire('pointerup', 50);
const dragged = Math.round(box().x - before.x);
circle.dispatchEvent(new WheelEvent('wheel', { bubbles: true, deltaY: -300 }));
document.title = ['seen', document.querySelectorAll('.node').length, document.images.length, circle.getAttribute('fill'),
  dragged, box().width > before.width, encodeURIComponent(document.querySelector('#details dd:last-child').textContent)].join(' ');
</script>`

func TestPageInBrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	page := filepath.Join(t.TempDir(), "graph.html")
	if err := os.WriteFile(page, []byte(drawn(t, "html", sample())+visitor), 0o600); err != nil {
		t.Fatal(err)
	}
	// Not t.TempDir: the browser's helpers may still be writing when it has exited.
	profile, err := os.MkdirTemp("", "browser")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(profile)
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir=" + profile, "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "file://"+page)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, title, _ := strings.Cut(string(dom), "<title>")
	title, _, _ = strings.Cut(title, "</title>")
	if want := "seen 2 0 #8ecae6 50 true %3C%2Fscript%3E%3Cimg%20src%3Dx%3E%22%5CN%26lt%3B%231%3B"; title != want {
		t.Errorf("got  %s\nwant %s", title, want)
	}
}
