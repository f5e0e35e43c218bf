// Package schema holds the catalog: the names of labels, edge types and property keys, and what
// has been declared about them.
//
// It is part of the engine and not offered as API.
package schema

import (
	"math"
	"strings"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// MaxID is the greatest id of a label or an edge type, which keeps VIDs and EIDs positive.
const MaxID = 32767

// Catalog is immutable: each With method returns a new one, and nothing that a method returns
// may be changed. Ids start at 1.
type Catalog struct {
	version  uint64
	labels   names[value.LabelID]
	types    names[value.TypeID]
	keys     names[value.KeyID]
	declared *declarations
}

// versions numbers catalogs across the process, so that one that was rolled back never shares
// its number with a later one.
var versions atomic.Uint64

// New returns an empty catalog.
func New() *Catalog {
	return &Catalog{version: versions.Add(1), declared: &declarations{}}
}

func (c *Catalog) fork() *Catalog {
	next := *c
	next.version = versions.Add(1)
	return &next
}

// Version differs between any two catalogs of a process that differ. It is not stored.
func (c *Catalog) Version() uint64 { return c.version }

// LabelID finds a label, whatever its state.
func (c *Catalog) LabelID(name string) (value.LabelID, bool) { return c.labels.id(name) }

// TypeID finds an edge type, whatever its state.
func (c *Catalog) TypeID(name string) (value.TypeID, bool) { return c.types.id(name) }

// KeyID finds a property key.
func (c *Catalog) KeyID(name string) (value.KeyID, bool) { return c.keys.id(name) }

// LabelName returns a label's name, or "" for an id that is not in use.
func (c *Catalog) LabelName(id value.LabelID) string { return c.labels.slot(id).name }

// TypeName returns an edge type's name, or "" for an id that is not in use.
func (c *Catalog) TypeName(id value.TypeID) string { return c.types.slot(id).name }

// KeyName returns a property key's name, or "" for an id that is not in use.
func (c *Catalog) KeyName(id value.KeyID) string { return c.keys.slot(id).name }

// Labels returns the ids of all labels, in ascending order.
func (c *Catalog) Labels() []value.LabelID { return c.labels.ids() }

// Types returns the ids of all edge types, in ascending order.
func (c *Catalog) Types() []value.TypeID { return c.types.ids() }

// Keys returns the ids of all property keys, in ascending order.
func (c *Catalog) Keys() []value.KeyID { return c.keys.ids() }

// WithLabel returns a catalog that has the label, c itself if it had, and the label's id.
// The id of a new name depends on c alone, so replaying additions gives the same ids.
func (c *Catalog) WithLabel(name string) (*Catalog, value.LabelID, error) {
	return withName(c, func(c *Catalog) *names[value.LabelID] { return &c.labels }, name, MaxID, "labels")
}

// WithType is WithLabel for an edge type.
func (c *Catalog) WithType(name string) (*Catalog, value.TypeID, error) {
	return withName(c, func(c *Catalog) *names[value.TypeID] { return &c.types }, name, MaxID, "edge types")
}

// WithKey is WithLabel for a property key.
func (c *Catalog) WithKey(name string) (*Catalog, value.KeyID, error) {
	return withName(c, func(c *Catalog) *names[value.KeyID] { return &c.keys }, name, math.MaxInt32-1, "property keys")
}

func withName[ID ~uint16 | ~uint32](c *Catalog, table func(*Catalog) *names[ID], name string, limit int, what string) (*Catalog, ID, error) {
	if id, ok := table(c).id(name); ok {
		return c, id, nil
	}
	id, ok := table(c).next(limit)
	if !ok {
		return c, 0, fault.New(fault.Limit, "", "cannot add %s: a database holds at most %d %s", value.FormatName(name), limit, what)
	}
	next := c.fork()
	*table(next) = table(c).with(strings.Clone(name), id)
	return next, id, nil
}

// ID returns the id of a label or an edge type.
func (c *Catalog) ID(o Owner) (uint16, bool) {
	if o.Edge {
		id, ok := c.TypeID(o.Name)
		return uint16(id), ok
	}
	id, ok := c.LabelID(o.Name)
	return uint16(id), ok
}

// WithID returns a catalog in which o has the given id, from 1 to MaxID. The name that held the
// id is forgotten. The caller has made sure that no data depends on either, and calls Resolved
// when all ids are set.
func (c *Catalog) WithID(o Owner, id uint16) *Catalog {
	next := c.fork()
	if o.Edge {
		next.types = c.types.renumbered(o.Name, value.TypeID(id))
	} else {
		next.labels = c.labels.renumbered(o.Name, value.LabelID(id))
	}
	return next
}

func (n names[ID]) renumbered(name string, id ID) names[ID] {
	if old, ok := n.id(name); ok {
		n = n.without(old)
	}
	if n.slot(id).used {
		n = n.without(id)
	}
	return n.with(strings.Clone(name), id)
}

func (c *Catalog) withOwner(o Owner) (next *Catalog, err error) {
	if o.Edge {
		next, _, err = c.WithType(o.Name)
	} else {
		next, _, err = c.WithLabel(o.Name)
	}
	return next, err
}
