package draw

import (
	"context"
	_ "embed"
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/internal/inside"
)

//go:embed page.html
var page string

// pageData is what the page's script reads. A property is its key and its value as text.
type pageData struct {
	Legend [][2]string `json:"legend"`
	Nodes  []pageNode  `json:"nodes"`
	Edges  []pageEdge  `json:"edges"`
}

type pageNode struct {
	ID         string      `json:"id"`
	Name       string      `json:"name"`
	Labels     []string    `json:"labels"`
	Colour     string      `json:"colour"`
	X          float64     `json:"x"`
	Y          float64     `json:"y"`
	Properties [][2]string `json:"properties"`
}

type pageEdge struct {
	From       int         `json:"from"`
	To         int         `json:"to"`
	Name       string      `json:"name"`
	Properties [][2]string `json:"properties"`
}

func writeHTML(ctx context.Context, w io.Writer, g *Graph) error {
	places, err := g.layout(ctx)
	if err != nil {
		return err
	}
	data := pageData{Legend: [][2]string{}, Nodes: []pageNode{}, Edges: []pageEdge{}}
	labels, colourOf := g.colours()
	for _, label := range labels {
		data.Legend = append(data.Legend, [2]string{label, colourOf[label]})
	}
	for i, n := range g.nodes {
		data.Nodes = append(data.Nodes, pageNode{
			ID: strconv.FormatInt(n.id, 10), Name: n.caption[0], Labels: append([]string{}, n.labels...), Colour: colourOf[n.label()],
			X: math.Round(places[i].X), Y: math.Round(places[i].Y), Properties: pageProperties(n.properties),
		})
	}
	for _, e := range g.edges {
		data.Edges = append(data.Edges, pageEdge{e.from, e.to, e.name, pageProperties(e.properties)})
	}
	// Marshal escapes <, so no text can end the script element that holds it.
	encoded, err := json.Marshal(data)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, strings.Replace(page, "{{graph}}", string(encoded), 1))
	return err
}

func pageProperties(properties map[string]any) [][2]string {
	const mostElements = 30
	listed := [][2]string{}
	for _, key := range slices.Sorted(maps.Keys(properties)) {
		text, ok := properties[key].(string)
		if !ok {
			text = inside.Format(properties[key], mostElements)
		}
		listed = append(listed, [2]string{key, text})
	}
	return listed
}
