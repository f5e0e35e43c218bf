package graph

import (
	"errors"
	"slices"
	"strconv"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// IDRules says what ids a format can hold.
type IDRules struct {
	// Spaces is set if ids need be unique only within their id space.
	Spaces bool
	// Valid, if it is not nil, tells the strings that can be ids.
	Valid func(string) bool
}

// partitionIDs holds the ids of a partition's nodes, by offset.
type partitionIDs struct {
	space string
	// key is the property that an import named for the ids, if it is not IDKey.
	key string
	ids []value.Value
	// keyed is set for the nodes whose ids go out under that name.
	keyed   []bool
	numbers []uint32
	counted uint32
	first   int64
}

func (p *partitionIDs) of(offset uint32) (id value.Value, key string) {
	if p.keyed[offset] {
		return p.ids[offset], p.key
	}
	return p.ids[offset], IDKey
}

// ID returns a node's id.
func (g *Source) ID(node value.VID) value.Value { return g.ids[node.Partition()].ids[node.Offset()] }

// Space returns the id space of a node, under IDRules.Spaces.
func (g *Source) Space(node value.VID) string { return g.ids[node.Partition()].space }

// Number returns a node's place, from 0, in the order of Nodes.
func (g *Source) Number(node value.VID) int64 {
	p := g.ids[node.Partition()]
	return p.first + int64(p.numbers[node.Offset()])
}

// NodeCount returns the number of nodes.
func (g *Source) NodeCount() int64 { return g.total }

// errSpacesOverlap restarts the choice of ids with their spaces in them.
var errSpacesOverlap = errors.New("two id spaces have the same id")

// AssignIDs gives each node an id. It keeps the one that it was imported with, prefixed with
// its id space if spaces overlap and the format has none. Any other node gets one from its VID.
func (g *Source) AssignIDs(rules IDRules) error {
	a := assigner{Source: g, IDRules: rules}
	err := a.run()
	if errors.Is(err, errSpacesOverlap) {
		a.qualify = true
		err = a.run()
	}
	if a.replaced {
		g.Warn("some nodes are written with another id than their %s, which is not unique or does not fit this format", IDKey)
	}
	return err
}

type assigner struct {
	*Source
	IDRules
	qualify, replaced bool
	// severalSpaces is set if prefixes could tell equal ids apart.
	severalSpaces bool
	tables        map[string]*idTable
}

func (a *assigner) run() error {
	a.ids, a.total, a.tables = map[value.LabelID]*partitionIDs{}, 0, map[string]*idTable{}
	held := idColumns(a.snapshot)
	for _, partition := range a.snapshot.Partitions() {
		end := a.snapshot.Nodes(partition).End()
		p := &partitionIDs{ids: make([]value.Value, end), keyed: make([]bool, end), numbers: make([]uint32, end)}
		if i := slices.IndexFunc(held, func(c idColumn) bool { return c.label == a.Catalog.LabelName(partition) }); i >= 0 {
			if p.space = held[i].space; held[i].key != IDKey {
				p.key = held[i].key
			}
		}
		for _, other := range a.ids {
			a.severalSpaces = a.severalSpaces || other.space != p.space
		}
		a.ids[partition] = p
	}
	for _, assign := range []func(*partitionIDs, *batch.Vector) error{a.keepOwn, a.makeUp} {
		for _, partition := range a.snapshot.Partitions() {
			if err := eachBatch(a.snapshot, partition, func(nodes *batch.Vector) error {
				return errors.Join(assign(a.ids[partition], nodes), a.ctx.Err())
			}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *assigner) table(p *partitionIDs) *idTable {
	space := ""
	if a.Spaces {
		space = p.space
	}
	if a.tables[space] == nil {
		a.tables[space] = &idTable{}
	}
	return a.tables[space]
}

func (a *assigner) read(name string, nodes, dst *batch.Vector) error {
	if key, ok := a.Catalog.KeyID(name); ok && name != "" {
		return a.snapshot.ReadProperty(key, nodes, dst)
	}
	dst.Reset(batch.Null, nodes.N)
	return nil
}

func (a *assigner) keepOwn(p *partitionIDs, nodes *batch.Vector) error {
	var reserved, named batch.Vector
	if err := errors.Join(a.read(IDKey, nodes, &reserved), a.read(p.key, nodes, &named)); err != nil {
		return err
	}
	table := a.table(p)
	for i, vid := range nodes.Ints {
		node, id, keyed := value.VID(vid), reserved.Get(i), false
		if !named.IsNull(i) && (a.Spaces || id == nil) {
			id, keyed = named.Get(i), true
		}
		secret, err := a.isRedacted(node, id)
		if err != nil {
			return err
		}
		if id == nil || secret {
			continue
		}
		kept := a.fits(id)
		if kept && a.qualify && p.space != "" {
			id, a.replaced = value.String(p.space+":"+IDText(id)), a.replaced || !keyed
			kept = a.fits(id)
		}
		if kept {
			if _, kept = table.add(id); !kept && a.severalSpaces && !a.Spaces && !a.qualify {
				return errSpacesOverlap
			}
		}
		if kept {
			p.ids[node.Offset()], p.keyed[node.Offset()] = id, keyed && a.Spaces
		} else {
			a.replaced = a.replaced || !reserved.IsNull(i)
		}
	}
	return nil
}

func (a *assigner) fits(id value.Value) bool {
	text, isText := id.(value.String)
	return id.Kind() == value.KindInt || isText && (a.Valid == nil || a.Valid(string(text)))
}

// isRedacted reports whether an id would give away a redacted property of its node.
func (a *assigner) isRedacted(node value.VID, id value.Value) (bool, error) {
	if len(a.redacted) == 0 || id == nil {
		return false, nil
	}
	for _, key := range a.redactedOn(a.labels(nil, node)) {
		v, err := a.snapshot.Property(node, key)
		if err != nil || v != nil && IDText(v) == IDText(id) {
			return true, err
		}
	}
	return false, nil
}

// makeUp numbers the nodes, and gives an id to those that have none yet.
func (a *assigner) makeUp(p *partitionIDs, nodes *batch.Vector) error {
	table := a.table(p)
	for _, vid := range nodes.Ints {
		node := value.VID(vid)
		if p.counted == 0 {
			p.first = a.total
		}
		p.numbers[node.Offset()] = p.counted
		p.counted++
		a.total++
		if p.ids[node.Offset()] != nil {
			continue
		}
		id := "_:n" + strconv.Itoa(int(node.Partition())) + "." + strconv.Itoa(int(node.Offset()))
		for table.findText(id) >= 0 {
			id += "x"
		}
		p.ids[node.Offset()] = value.String(id)
	}
	return nil
}

// IDSet tells which ids have been seen before.
type IDSet struct{ table idTable }

// Add reports whether an id is new.
func (s *IDSet) Add(id string) bool {
	_, fresh := s.table.addText(id)
	return fresh
}
