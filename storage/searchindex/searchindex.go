// Package searchindex makes vector and full-text indexes part of storage's snapshots, and searches
// a snapshot with them or without.
//
// It is part of the engine and not offered as API.
package searchindex

import (
	"errors"
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func init() {
	storage.RegisterIndexKind(schema.VectorIndex, storage.IndexKind{Build: buildVectors, Open: openVectors})
	storage.RegisterIndexKind(schema.FullTextIndex, storage.IndexKind{Build: buildTexts, Open: openTexts})
}

// Find returns the narrowest index of a kind that covers keys on a label, or nil.
func Find(c *schema.Catalog, kind schema.IndexKind, label value.LabelID, keys ...value.KeyID) (found *schema.Index) {
	for _, def := range c.Indexes() {
		if def.Kind != kind || def.Label != label || found != nil && len(found.Keys) <= len(def.Keys) {
			continue
		}
		if !slices.ContainsFunc(keys, func(key value.KeyID) bool { return !slices.Contains(def.Keys, key) }) {
			found = def
		}
	}
	return found
}

func open[T storage.Index](s *storage.Snapshot, def *schema.Index) (T, error) {
	stored, err := s.Index(def.ID)
	x, ok := stored.(T)
	if err == nil && !ok {
		err = fault.New(fault.Internal, "", "index `%s` is not of its declared kind", def.Name)
	}
	return x, err
}

// visible narrows among to what s shows. An index also holds the nodes of hidden partitions.
func visible(s *storage.Snapshot, label value.LabelID, among *idset.Set) (*idset.Set, error) {
	if len(s.Catalog().HiddenLabels()) == 0 || len(s.LabelPartitions(label)) == len(s.Unhidden().LabelPartitions(label)) {
		return among, nil
	}
	shown := new(idset.Set)
	return shown, s.EachNodeBatch(label, func(ids *batch.Vector) error {
		for _, id := range ids.Ints {
			if among == nil || among.Has(id) {
				shown.Add(id)
			}
		}
		return nil
	})
}

// within says which index an error is about.
func within(def *schema.Index, err error) error {
	return prefixed(err, "%s index `%s` on %s(%s)", def.Kind, def.Name, def.Owner.Name, def.Properties[0])
}

// prefixed puts a place before a fault's message. Other errors, and nil, pass through.
func prefixed(err error, format string, args ...any) error {
	e, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	placed := *e
	placed.Message = fmt.Sprintf(format, args...) + ": " + e.Message
	return &placed
}
