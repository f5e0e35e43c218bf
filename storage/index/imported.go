package index

import (
	"context"
	"slices"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
)

// EnsureIDs makes sure that the imported ids which a label's nodes hold under key are indexed,
// and records their id space on the index. The empty label stands for all nodes.
//
// schema.IDKey has one index over all nodes, which serves searches with and without a label.
// It gets one for the label as well only to record a named space.
func EnsureIDs(ctx context.Context, tx *storage.Tx, label, key, space string) error {
	def := schema.Index{Kind: schema.ScalarIndex, Properties: []string{key}, IDSpaces: []string{space}}
	if key == schema.IDKey && label != "" {
		everywhere := def
		if space != "" {
			everywhere.IDSpaces = nil
		}
		if err := ensure(ctx, tx, everywhere); err != nil || space == "" {
			return err
		}
	}
	def.Owner.Name = label
	return ensure(ctx, tx, def)
}

// EnsureAltIDs makes sure that the elements of schema.AltIDsKey are indexed on all nodes.
func EnsureAltIDs(ctx context.Context, tx *storage.Tx) error {
	return ensure(ctx, tx, schema.Index{Kind: schema.JSONIndex, Properties: []string{schema.AltIDsKey}, Path: "$[*]"})
}

func ensure(ctx context.Context, tx *storage.Tx, def schema.Index) (err error) {
	c := tx.View().Catalog()
	switch old := c.IndexLike(&def); {
	case old == nil:
		def.Name = c.FreeName(def.DefaultName())
		c, err = c.WithIndex(def)
	case len(def.IDSpaces) > 0 && !slices.Contains(old.IDSpaces, def.IDSpaces[0]):
		c, err = c.WithIDSpaces(old, slices.Concat(old.IDSpaces, def.IDSpaces))
	default:
		return nil
	}
	if err != nil {
		return err
	}
	return tx.SetCatalog(ctx, c)
}
