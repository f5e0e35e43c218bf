package graph

import (
	"slices"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Edges adds a block of edges. It keeps nothing of b.
func (s *Sink) Edges(b *Block) error {
	if err := s.retype(b); err != nil {
		return err
	}
	if s.nodesEnded && (s.MissingNodes == Create || s.MissingNodes == 0 && b.CreatesEnds) {
		if err := s.createEnds(b); err != nil {
			return err
		}
	}
	for end := range s.ends {
		if err := s.resolve(b, end); err != nil {
			return err
		}
	}
	rows, err := s.joinable(b)
	if err != nil {
		return err
	}
	if s.hadNodes {
		if rows, err = s.withoutHeld(b, rows); err != nil {
			return err
		}
	}
	if err := b.byName(rows, &s.part, s.appendEdges); err != nil {
		return err
	}
	return s.report(b)
}

// resolve finds the nodes at one end of b's edges, in s.ends.
func (s *Sink) resolve(b *Block, end int) error {
	ids := &b.IDs[end]
	nodes := batch.Resize(s.ends[end], ids.N)
	s.ends[end] = nodes
	spaces, err := s.spacesNamed(b.Spaces[end])
	if err != nil {
		return err
	}
	if len(spaces) == 1 && ids.Kind == batch.Int {
		sp := spaces[0]
		for i, id := range ids.Ints {
			if i%warmRows == 0 {
				sp.ids.warm(ids, i)
			}
			nodes[i] = sp.nodes.at(sp.ids.findInt(id))
		}
		return nil
	}
	for i := range nodes {
		nodes[i] = noNode
		var home *space
		for _, sp := range spaces {
			if i%warmRows == 0 {
				sp.ids.warm(ids, i)
			}
			number := sp.ids.findAt(ids, i)
			if number < 0 {
				continue
			}
			if home != nil && sp.nodes.at(number) != nodes[i] {
				return b.fail(i, input.Errorf("the %s %s may be a node of %s or of %s", endNames[end], value.Brief(ids.Get(i)), home, sp).
					WithHint("name the labels of the ends, as in --edges TYPE:Source:Target=FILE"))
			}
			home, nodes[i] = sp, sp.nodes.at(number)
		}
	}
	return nil
}

var endNames = [2]string{"source", "target"}

func (sp *space) String() string {
	if sp.name == "" {
		return "the unnamed id space"
	}
	return value.FormatName(sp.name)
}

// spacesNamed returns the space of that name, or for AnySpace all that have nodes.
func (s *Sink) spacesNamed(name string) (spaces []*space, err error) {
	if name != AnySpace {
		return s.filledSpaces(name)
	}
	if spaces, err = s.filledSpaces(s.SpaceNames()...); err != nil || len(spaces) > 0 || !s.nodesEnded {
		return spaces, err
	}
	var labels []string // nothing was ever imported, so the nodes are those that Cypher made
	for _, partition := range s.before.Partitions() {
		labels = append(labels, s.before.Catalog().LabelName(partition))
	}
	return s.filledSpaces(labels...)
}

func (s *Sink) filledSpaces(names ...string) (spaces []*space, err error) {
	for _, name := range names {
		sp, err := s.space(name)
		if err != nil {
			return nil, err
		}
		if sp.nodes.len() > 0 {
			spaces = append(spaces, sp)
		}
	}
	return spaces, nil
}

// joinable returns the rows whose ends are both known, and deals with the others.
func (s *Sink) joinable(b *Block) ([]int32, error) {
	rows := s.allRows(b)
	if !slices.Contains(s.ends[0], noNode) && !slices.Contains(s.ends[1], noNode) {
		return rows, nil
	}
	var open []int32
	rows = slices.DeleteFunc(rows, func(row int32) bool {
		if s.ends[0][row] != noNode && s.ends[1][row] != noNode {
			return false
		}
		open = append(open, row)
		return true
	})
	switch {
	case !s.nodesEnded:
		return rows, s.early.put(b, open)
	case s.MissingNodes == Skip:
		s.Counts.SkippedEdges += int64(len(open))
		return rows, nil
	}
	row, end := int(open[0]), 0
	if s.ends[0][row] != noNode {
		end = 1
	}
	return nil, b.fail(row, input.Errorf("the edge's %s is an unknown node: none has the id %s%s",
		endNames[end], value.Brief(b.IDs[end].Get(row)), inSpace(b.Spaces[end])).
		WithHint("--missing-nodes create adds such nodes, and --missing-nodes skip leaves such edges out"))
}

// createEnds adds a node for each unknown id in b. It is labelled as its id space, if that has a name.
func (s *Sink) createEnds(b *Block) error {
	for end := range s.ends {
		if err := s.resolve(b, end); err != nil {
			return err
		}
		if !slices.Contains(s.ends[end], noNode) {
			continue
		}
		name := b.Spaces[end]
		if name == AnySpace {
			name = ""
		}
		sp, err := s.space(name)
		if err != nil {
			return err
		}
		origin := Origin{Place: b.Place, Spaces: [2]string{sp.name}, IDKey: sp.key}
		if err := s.Rows(origin, func(rows *Rows) error { return s.addStubs(rows, b, end, sp) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sink) addStubs(rows *Rows, b *Block, end int, sp *space) error {
	asText := sp.nodes.len() > 0 && !sp.integers
	for row, node := range s.ends[end] {
		if node != noNode {
			continue
		}
		stub := Node{ID: b.IDs[end].Get(row), Labels: []string{sp.name}, Line: b.Lines[row]}
		if asText {
			stub.ID = value.String(IDText(stub.ID))
		}
		if err := rows.Stub(&stub); err != nil {
			return err
		}
	}
	return nil
}

func typeName(names []string) string {
	if len(names) == 0 {
		return DefaultType
	}
	return names[0]
}

func (s *Sink) appendEdges(names []string, b *Block, rows []int32) error {
	typ, err := s.tx.TypeID(typeName(names))
	if err == nil && s.edgeLoaders[typ] == nil {
		s.warnIfDeprecated(schema.Owner{Name: typeName(names), Edge: true})
		s.edgeLoaders[typ], err = s.tx.LoadEdges(s.ctx, typ)
	}
	if err != nil {
		return b.fail(0, err)
	}
	ends := s.ends
	if len(rows) < len(ends[0]) {
		for i, nodes := range s.ends {
			ends[i] = make([]value.VID, len(rows))
			batch.Gather(ends[i], nodes, rows)
		}
	}
	columns, err := s.storageColumns(b)
	if err == nil {
		err = s.edgeLoaders[typ].Append(ends[0], ends[1], columns)
	}
	s.Counts.Edges += int64(len(rows))
	s.rememberEdges(b, typeName(names), typ, ends)
	return b.refused(err)
}
