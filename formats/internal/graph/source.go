package graph

import (
	"context"
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Source gives a writer the nodes and edges of a snapshot. Call AssignIDs first. What a visitor
// gets is its to change, and lasts until it returns; the values last as long as the snapshot.
type Source struct {
	Catalog *schema.Catalog
	// Warn notes a loss, once however often it is made.
	Warn func(format string, args ...any)
	// Counts holds what the latest walk visited.
	Counts Counts

	ctx      context.Context
	snapshot *storage.Snapshot
	redacted map[schema.Owner][]value.KeyID
	ids      map[value.LabelID]*partitionIDs
	total    int64
	// targets holds the ids of a batch's targets. touched keeps the compiler from dropping the loads of their text.
	targets []value.Value
	touched byte
}

// NewSource returns the source for a snapshot.
func NewSource(ctx context.Context, s *storage.Snapshot, warn func(string, ...any)) *Source {
	return &Source{Catalog: s.Catalog(), Warn: warn, ctx: ctx, snapshot: s, redacted: map[schema.Owner][]value.KeyID{}}
}

// Redact leaves out a property named as Label.property or TYPE.property, and reports whether
// the database knows both names.
func (g *Source) Redact(name string) (known bool) {
	for dot := range len(name) {
		if name[dot] != '.' {
			continue
		}
		key, hasKey := g.Catalog.KeyID(name[dot+1:])
		for _, owner := range []schema.Owner{{Name: name[:dot]}, {Name: name[:dot], Edge: true}} {
			if _, hasOwner := g.Catalog.ID(owner); hasOwner && hasKey {
				g.redacted[owner], known = append(g.redacted[owner], key), true
			}
		}
	}
	return known
}

func (g *Source) redactedOn(labels []string) (keys []value.KeyID) {
	if len(g.redacted) > 0 {
		for _, label := range labels {
			keys = append(keys, g.redacted[schema.Owner{Name: label}]...)
		}
	}
	return keys
}

// HasKey reports whether anything may have a property.
func (g *Source) HasKey(name string) bool {
	_, ok := g.Catalog.KeyID(name)
	return ok
}

// Notes is Props.Notes for a JSON format, which cannot hold a property under the notes' own name.
func (g *Source) Notes(p *Props) value.Map {
	if _, had := Cut[value.Value](p, jsontext.TypesKey); had {
		g.Warn("the property %s is left out, since this format keeps types under that name", jsontext.TypesKey)
	}
	return p.Notes()
}

// AppendNoted appends properties as a JSON object with the notes on their types in it.
func (g *Source) AppendNoted(dst []byte, p Props) []byte {
	if notes := g.Notes(&p); notes != nil {
		p.Add(jsontext.TypesKey, notes)
	}
	return p.AppendJSON(dst)
}

// columns reads the properties of a batch.
type columns struct {
	keys    []value.KeyID
	vectors []batch.Vector
	// filled lists the vectors that have a value.
	filled []int
}

func (c *columns) read(s *storage.Snapshot, table *storage.Table, ids *batch.Vector) error {
	c.keys = append(c.keys[:0], table.Keys()...)
	slices.Sort(c.keys)
	c.vectors, c.filled = batch.Resize(c.vectors, len(c.keys)), c.filled[:0]
	for i, key := range c.keys {
		if err := s.ReadProperty(key, ids, &c.vectors[i]); err != nil {
			return err
		}
		if c.vectors[i].Kind != batch.Null {
			c.filled = append(c.filled, i)
		}
	}
	return nil
}

func (c *columns) row(dst Props, catalog *schema.Catalog, row int, redacted []value.KeyID) Props {
	for _, i := range c.filled {
		if !slices.Contains(redacted, c.keys[i]) {
			dst.Add(catalog.KeyName(c.keys[i]), c.vectors[i].Get(row))
		}
	}
	return dst
}

// labels returns a node's labels, that of its partition first.
func (g *Source) labels(dst []string, node value.VID) []string {
	for _, label := range g.snapshot.Labels(node) {
		if name := g.Catalog.LabelName(label); label == node.Partition() {
			dst = slices.Insert(dst, 0, name)
		} else {
			dst = append(dst, name)
		}
	}
	return dst
}

func (g *Source) report() error {
	progress.Report(g.ctx, fmt.Sprintf("%d nodes, %d edges", g.Counts.Nodes, g.Counts.Edges), 0, 0)
	return g.ctx.Err()
}

// Nodes visits every node, a partition at a time. The property that holds a node's id is not among its Props.
func (g *Source) Nodes(visit func(*Node) error) error {
	return g.walkNodes(func(*batch.Vector) error { return nil }, func(_ int, n *Node) error { return visit(n) })
}

func (g *Source) walkNodes(prepare func(nodes *batch.Vector) error, visit func(row int, n *Node) error) error {
	g.Counts.Nodes = 0
	var c columns
	var n Node
	for _, partition := range g.snapshot.Partitions() {
		ids := g.ids[partition]
		if err := eachBatch(g.snapshot, partition, func(nodes *batch.Vector) error {
			if err := c.read(g.snapshot, g.snapshot.Nodes(partition), nodes); err != nil {
				return err
			}
			if err := prepare(nodes); err != nil {
				return err
			}
			for row, vid := range nodes.Ints {
				n.VID = value.VID(vid)
				n.Labels = g.labels(n.Labels[:0], n.VID)
				n.ID, n.IDKey = ids.of(n.VID.Offset())
				n.Props = c.row(n.Props[:0], g.Catalog, row, g.redactedOn(n.Labels))
				Cut[value.Value](&n.Props, n.IDKey)
				if err := visit(row, &n); err != nil {
					return err
				}
			}
			g.Counts.Nodes += int64(nodes.N)
			return g.report()
		}); err != nil {
			return err
		}
	}
	return nil
}

// Edges visits every edge, a type at a time.
func (g *Source) Edges(visit func(*Edge) error) error {
	g.Counts.Edges = 0
	var c columns
	var e Edge
	for _, typ := range g.snapshot.EdgeTypes() {
		if err := g.snapshot.EachEdgeBatch(typ, func(edges *batch.Vector) error {
			if err := g.eachOf(typ, edges, &c, &e, func(int) error { return visit(&e) }); err != nil {
				return err
			}
			return g.report()
		}); err != nil {
			return err
		}
	}
	return nil
}

// eachOf makes e each of a batch of edges in turn.
func (g *Source) eachOf(typ value.TypeID, edges *batch.Vector, c *columns, e *Edge, visit func(row int) error) error {
	if err := c.read(g.snapshot, g.snapshot.Edges(typ), edges); err != nil {
		return err
	}
	name := g.Catalog.TypeName(typ)
	redacted := g.redacted[schema.Owner{Name: name, Edge: true}]
	g.fetchTargets(edges.Dst)
	for row := range edges.N {
		e.Type, e.Src, e.Dst = name, value.VID(edges.Src[row]), value.VID(edges.Dst[row])
		e.Source, e.Target = g.ID(e.Src), g.targets[row]
		e.Props = c.row(e.Props[:0], g.Catalog, row, redacted)
		if err := visit(row); err != nil {
			return err
		}
	}
	g.Counts.Edges += int64(edges.N)
	return nil
}

// fetchTargets fills targets in short loops, whose cache misses overlap. Otherwise each edge would
// take longer as the graph grows.
func (g *Source) fetchTargets(nodes []int64) {
	g.targets = batch.Resize(g.targets, len(nodes))
	var p *partitionIDs
	for i, node := range nodes {
		if i == 0 || (node^nodes[i-1])>>value.OffsetBits != 0 {
			p = g.ids[value.VID(node).Partition()]
		}
		g.targets[i] = p.ids[uint32(node)]
		g.touched += byte(p.numbers[uint32(node)])
	}
	for _, id := range g.targets {
		switch id := id.(type) {
		case value.Int:
			g.touched += byte(id)
		case value.String:
			if id != "" {
				g.touched += id[0]
			}
		}
	}
}

// Neighbourhoods visits every node with the edges that leave it, which come a type at a time.
func (g *Source) Neighbourhoods(visit func(*Node, []Edge) error) error {
	g.Counts.Edges = 0
	var (
		lists  [][]Edge
		props  Props
		c      columns
		e      Edge
		edges  batch.Vector
		owners []int
		buffer storage.ListBuffer
	)
	gather := func(typ value.TypeID, nodes *batch.Vector) error {
		edges.Reset(batch.Edge, 0)
		owners = owners[:0]
		for _, adjacency := range g.snapshot.Adjacencies(typ, storage.Outgoing, value.VID(nodes.Ints[0]).Partition()) {
			for row, node := range nodes.Ints {
				nbrs, offsets, err := adjacency.List(value.VID(node).Offset(), &buffer)
				if err != nil {
					return err
				}
				for i, nbr := range nbrs {
					edges.Ints = append(edges.Ints, int64(value.MakeEID(typ, offsets[i])))
					edges.Src, edges.Dst = append(edges.Src, node), append(edges.Dst, int64(value.MakeVID(adjacency.To, nbr)))
					owners = append(owners, row)
				}
			}
		}
		if edges.N = len(owners); edges.N == 0 {
			return nil
		}
		return g.eachOf(typ, &edges, &c, &e, func(row int) error {
			kept, start := e, len(props)
			props = append(props, e.Props...)
			kept.Props = slices.Clip(props[start:])
			lists[owners[row]] = append(lists[owners[row]], kept)
			return nil
		})
	}
	return g.walkNodes(func(nodes *batch.Vector) error {
		lists, props = make([][]Edge, nodes.N), props[:0]
		for _, typ := range g.snapshot.EdgeTypes() {
			if err := gather(typ, nodes); err != nil {
				return err
			}
		}
		return nil
	}, func(row int, n *Node) error { return visit(n, lists[row]) })
}

// WarnOfSchema says so if the database has declarations, which most formats cannot hold.
func (g *Source) WarnOfSchema() {
	indexed := slices.ContainsFunc(g.Catalog.Indexes(), func(x *schema.Index) bool { return !x.Imported() })
	if indexed || len(g.Catalog.Definitions()) > 0 || len(g.Catalog.Constraints()) > 0 {
		g.Warn("this format does not hold the schema, constraints and indexes; the command `schema` prints them")
	}
}

// WarnOfMetadata says so if the graph has a description beyond its name and the entries of Extra that a format keeps.
func (g *Source) WarnOfMetadata(kept ...string) {
	m := g.Catalog.Metadata()
	lost := m.GraphID+m.Description+m.Version+m.Created+m.Modified != "" || m.Name != "" && len(kept) == 0
	for name := range m.Extra {
		lost = lost || !slices.Contains(kept, name)
	}
	if lost {
		g.Warn("this format does not hold all of the graph's own metadata")
	}
}
