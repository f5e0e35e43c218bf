package uniq

import (
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// fewestTogether is how many nodes or edges are worth reading a column at a time.
	fewestTogether = 4
	// mostColumns bounds the properties that are read so. Where there are more, each row has few of them.
	mostColumns = 32
)

func (c *copier) copyEntities(dst cells, v *batch.Vector, from, to int) error {
	s := newCopyScratch()
	defer s.release()
	s.places = s.places[:0]
	for i := from; i < to; i++ {
		if !v.IsNull(i) {
			s.places = append(s.places, int32(i))
		}
	}
	if s.vector.Take(v, s.places); v.Kind == batch.Node {
		nodes, err := c.nodes(&s.vector)
		boxAt(dst, s.places, from, nodes)
		return err
	}
	edges, err := c.edges(&s.vector)
	boxAt(dst, s.places, from, edges)
	return err
}

// boxAt sets some rows of dst, which starts at the place first, and leaves anything in the others.
func boxAt[T any](dst cells, places []int32, first int, slab []T) {
	batch.BoxPlain(dst.table, dst.stride, slab)
	for i := len(slab) - 1; i >= 0 && int(places[i])-first != i; i-- {
		dst.set(int(places[i])-first, dst.table[i*dst.stride])
	}
}

// nodes copies those of a vector without nulls, as edges does.
func (c *copier) nodes(v *batch.Vector) ([]Node, error) {
	if err := c.spend(v.N * mapBytes); err != nil {
		return nil, err
	}
	nodes, names, catalog := make([]Node, v.N), make([]string, 0, v.N), c.graph.Catalog()
	var labels []value.LabelID
	for i, id := range v.Ints {
		first := len(names)
		labels = c.graph.AppendLabels(labels[:0], value.VID(id))
		for _, label := range labels {
			names = append(names, catalog.LabelName(label))
		}
		nodes[i].ID, nodes[i].Labels = id, names[first:len(names):len(names)]
	}
	return nodes, c.copyProperties(v, func(i int, properties map[string]any) { nodes[i].Properties = properties })
}

func (c *copier) edges(v *batch.Vector) ([]Edge, error) {
	if err := c.spend(v.N * mapBytes); err != nil {
		return nil, err
	}
	edges, catalog := make([]Edge, v.N), c.graph.Catalog()
	for i := range edges {
		e := v.EdgeAt(i)
		edges[i] = Edge{ID: int64(e.ID), Type: catalog.TypeName(e.ID.Type()), Source: int64(e.Src), Target: int64(e.Dst)}
	}
	return edges, c.copyProperties(v, func(i int, properties map[string]any) { edges[i].Properties = properties })
}

// copyProperties gives set a new map for each element of v.
func (c *copier) copyProperties(v *batch.Vector, set func(i int, properties map[string]any)) error {
	keys, few := c.graph.KeysOf(v, mostColumns)
	if !few {
		return c.copyPropertiesOfEach(v, set)
	}
	s, names := newCopyScratch(), make([]string, 0, mostColumns)
	defer s.release()
	table := s.newTable(len(keys) * v.N)
	for _, key := range keys {
		if err := c.graph.ReadProperty(key, v, &s.column); err != nil {
			return err
		}
		if err := c.copy(cells{table[len(names):], len(keys)}, &s.column, 0, v.N); err != nil {
			return err
		}
		names = append(names, c.graph.Catalog().KeyName(key))
	}
	for i := range v.N {
		row, present := table[i*len(keys):][:len(keys)], 0
		for _, x := range row {
			if x != nil {
				present++
			}
		}
		properties := make(map[string]any, present)
		for k, x := range row {
			if x != nil {
				properties[names[k]] = x
			}
		}
		set(i, properties)
	}
	return nil
}

func (c *copier) copyPropertiesOfEach(v *batch.Vector, set func(i int, properties map[string]any)) error {
	for i := range v.N {
		properties := map[string]any{}
		err := c.graph.EachProperty(v.Get(i), func(name string, x value.Value) (err error) {
			if err = c.spend(value.Size(x)); err == nil {
				properties[name], err = toGo(c.graph, x)
			}
			return err
		})
		if err != nil {
			return err
		}
		set(i, properties)
	}
	return nil
}

func (c *copier) copyPaths(dst cells, v *batch.Vector, from, to int) error {
	s := newCopyScratch()
	defer s.release()
	nodeIDs, edgeIDs := &s.vector, &s.column
	nodeIDs.Reset(batch.Node, 0)
	edgeIDs.Reset(batch.Edge, 0)
	s.places = s.places[:0]
	var steps []value.Edge
	lengths := make([]int, 0, to-from)
	for i := from; i < to; i++ {
		if v.IsNull(i) {
			continue
		}
		node := v.Fields[0].Get(i).(value.VID)
		steps, nodeIDs.Ints = v.PathEdges(steps[:0], i), append(nodeIDs.Ints, int64(node))
		for _, step := range steps {
			node = step.Beyond(node)
			nodeIDs.Ints = append(nodeIDs.Ints, int64(node))
		}
		edgeIDs.AppendEdges(steps)
		nodeIDs.N, s.places, lengths = len(nodeIDs.Ints), append(s.places, int32(i)), append(lengths, len(steps))
	}
	nodes, err := c.nodes(nodeIDs)
	if err != nil {
		return err
	}
	edges, err := c.edges(edgeIDs)
	if err != nil {
		return err
	}
	paths := make([]Path, len(lengths))
	for i, n := range lengths {
		paths[i], nodes, edges = Path{nodes[: n+1 : n+1], edges[:n:n]}, nodes[n+1:], edges[n:]
	}
	boxAt(dst, s.places, from, paths)
	return nil
}
