package searchindex

import (
	"context"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/index"
)

// VectorIndex returns a snapshot's version of a vector index. It knows nothing of hiding.
func VectorIndex(s *storage.Snapshot, def *schema.Index) (*index.Index, error) {
	x, err := open[*vectors](s, def)
	if err != nil {
		return nil, err
	}
	return x.index, nil
}

// Nearest searches a vector index, and appends to dst as index.Index.Search does.
func Nearest(ctx context.Context, s *storage.Snapshot, def *schema.Index, q index.Query, dst []topk.Hit) ([]topk.Hit, error) {
	x, err := VectorIndex(s, def)
	if err != nil {
		return nil, err
	}
	if q.Among, err = visible(s, def.Label, q.Among); err != nil {
		return nil, err
	}
	c := openColumn(s, def.Keys[0])
	defer c.close()
	return x.Search(ctx, c, &q, dst)
}

// ScanNearest is Nearest without an index: it measures every node of a label.
func ScanNearest(ctx context.Context, s *storage.Snapshot, label value.LabelID, key value.KeyID, metric vector.Metric, q index.Query) ([]topk.Hit, error) {
	var ranking vector.Ranking
	ranking.Reset(metric, q.Vector, q.K)
	offer := func(ids []int64, vectors [][]float32) error {
		if err := ranking.Offer(ids, vectors); err != nil {
			return err
		}
		return fanout.Job{Context: ctx}.Err()
	}
	c := openColumn(s, key)
	defer c.close()
	if q.Among == nil {
		err := c.each(label, offer)
		return ranking.Nearest(nil), err
	}
	ids := slices.DeleteFunc(slices.Collect(q.Among.All()), func(id int64) bool { return !s.HasLabel(value.VID(id), label) })
	vectors, err := c.Vectors(nil, ids)
	if err == nil {
		err = offer(ids, vectors)
	}
	return ranking.Nearest(nil), err
}
