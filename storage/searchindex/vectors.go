package searchindex

import (
	"context"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/index"
)

// vectors is a version of a vector index in storage.
type vectors struct {
	def     *schema.Index
	index   *index.Index
	origins origins
}

func buildVectors(ctx context.Context, s *storage.Snapshot, def *schema.Index) (storage.Index, error) {
	config, err := vector.ParseConfig(def.Options)
	if err != nil {
		return nil, err
	}
	ids, rows, err := measurableRows(ctx, s, def, config)
	if err != nil {
		return nil, within(def, err)
	}
	built, err := index.Build(fanout.On(ctx), config, ids, rows)
	return &vectors{def: def, index: built}, err
}

// measurableRows returns what an index should hold, or an error for a value that it cannot.
func measurableRows(ctx context.Context, s *storage.Snapshot, def *schema.Index, config vector.Config) (ids []int64, rows [][]float32, err error) {
	c := openColumn(s, def.Keys[0])
	defer c.close()
	err = c.each(def.Label, func(batch []int64, values [][]float32) error {
		for i, v := range values {
			if v == nil {
				continue
			}
			err := vector.Check(v)
			if err == nil {
				err = config.Admit(len(v))
			}
			if err != nil {
				return atNode(batch[i], err)
			}
			if index.Measurable(config.Metric, v) {
				ids, rows, config.Dimensions = append(ids, batch[i]), append(rows, v), len(v)
			}
		}
		return fanout.On(ctx).Err()
	})
	return ids, rows, err
}

func openVectors(def *schema.Index, parts []*storage.Part) (storage.Index, error) {
	config, err := vector.ParseConfig(def.Options)
	if err != nil {
		return nil, err
	}
	x := &vectors{def: def}
	x.origins, err = openParts(parts, func(data [][]byte) (_ []section.Piece, err error) {
		if x.index, err = index.Open(config, data); err != nil {
			return nil, err
		}
		return x.index.Pieces(), nil
	})
	return x, err
}

// Fork implements storage.Index.
func (x *vectors) Fork() storage.Index { return &vectors{x.def, x.index.Fork(), x.origins} }

// Apply implements storage.Index.
func (x *vectors) Apply(c storage.Change) error {
	if len(c.New) == 0 || c.New[0] == nil {
		x.index.Remove(c.ID)
		return nil
	}
	v, err := vector.FromValue(c.New[0], nil)
	if _, borrowed := c.New[0].(value.Vector); borrowed {
		v = slices.Clone(v)
	}
	if err == nil {
		err = x.index.Put(c.ID, v)
	}
	return within(x.def, err)
}

// Settle implements storage.Index.
func (x *vectors) Settle(ctx context.Context, view *storage.Snapshot) error {
	if !x.index.Unsettled() {
		return nil
	}
	c := openColumn(view.Unhidden(), x.def.Keys[0])
	defer c.close()
	return x.index.Settle(fanout.On(ctx), c)
}

// Save implements storage.Index.
func (x *vectors) Save(_ context.Context, _ *storage.Snapshot, w *storage.PartWriter) error {
	return x.origins.save(x.index.Pieces(), w)
}

// Check implements storage.Index.
func (x *vectors) Check(ctx context.Context, s *storage.Snapshot) error {
	ids, _, err := measurableRows(ctx, s.Unhidden(), x.def, x.index.Config())
	switch missing := slices.IndexFunc(ids, func(id int64) bool { return !x.index.Has(id) }); {
	case err != nil:
	case missing >= 0:
		err = fault.New(fault.Corrupt, "", "it lacks the node with id %d", ids[missing])
	case len(ids) != x.index.Len():
		err = fault.New(fault.Corrupt, "", "it holds %d nodes where %d have a vector", x.index.Len(), len(ids))
	default:
		err = x.index.Check()
	}
	return within(x.def, err)
}
