package searchindex

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/fulltext"
	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// texts is a version of a full-text index in storage.
type texts struct {
	def     *schema.Index
	index   *fulltext.Index
	origins origins
}

func buildTexts(ctx context.Context, s *storage.Snapshot, def *schema.Index) (storage.Index, error) {
	built, err := indexTexts(ctx, s, def, unlimited)
	return &texts{def: def, index: built}, err
}

func unlimited(int64) error { return nil }

// indexTexts returns a new, settled index of what def covers. It tells reserve what memory that will take.
func indexTexts(ctx context.Context, s *storage.Snapshot, def *schema.Index, reserve func(bytes int64) error) (*fulltext.Index, error) {
	config, err := fulltext.ParseConfig(def.Options)
	if err != nil {
		return nil, err
	}
	width := len(def.Keys)
	if width > fulltext.MaxFields {
		return nil, fault.New(fault.Limit, "", "full-text search covers at most %d properties, not %d", fulltext.MaxFields, width)
	}
	var nodes int64
	for _, partition := range s.LabelPartitions(def.Label) {
		nodes += s.LabelCount(def.Label, partition)
	}
	const perNode, perField, perByte = 96, 24, 3
	if err := reserve(nodes * int64(perNode+perField*width)); err != nil {
		return nil, err
	}
	docs, job := make([]fulltext.Document, 0, nodes), fanout.On(ctx)
	var values batch.Vector
	err = s.EachNodeBatch(def.Label, func(ids *batch.Vector) error {
		fields := make([]string, ids.N*width)
		for field, key := range def.Keys {
			if err := s.ReadProperty(key, ids, &values); err != nil {
				return err
			}
			for i := range ids.N {
				fields[i*width+field] = textAt(&values, i)
			}
		}
		for i, id := range ids.Ints[:ids.N] {
			docs = append(docs, fulltext.Document{ID: id, Fields: fields[i*width:][:width]})
		}
		return cmp.Or(job.Err(), reserve(perByte*int64(fulltext.Document{Fields: fields}.Size())))
	})
	if err != nil {
		return nil, err
	}
	return fulltext.Build(job, config, width, docs)
}

func textAt(values *batch.Vector, i int) string {
	switch {
	case values.IsNull(i):
		return ""
	case values.Kind == batch.String || values.Kind == batch.Dict:
		return values.Str(i)
	}
	return textOf(values.Get(i))
}

// textOf returns a string, or the strings of a list. Other values hold no text.
func textOf(v value.Value) string {
	if text, ok := v.(value.String); ok {
		return string(text)
	}
	var parts []string
	list, _ := value.AsList(v)
	for _, element := range list {
		if text, ok := element.(value.String); ok {
			parts = append(parts, string(text))
		}
	}
	return strings.Join(parts, fulltext.Break)
}

func openTexts(def *schema.Index, parts []*storage.Part) (storage.Index, error) {
	config, err := fulltext.ParseConfig(def.Options)
	if err != nil {
		return nil, err
	}
	x := &texts{def: def}
	x.origins, err = openParts(parts, func(data [][]byte) (_ []section.Piece, err error) {
		if x.index, err = fulltext.Open(config, len(def.Keys), data); err != nil {
			return nil, err
		}
		return x.index.Pieces(fanout.On(context.Background()))
	})
	return x, err
}

// Fork implements storage.Index.
func (x *texts) Fork() storage.Index { return &texts{x.def, x.index.Fork(), x.origins} }

// Apply implements storage.Index.
func (x *texts) Apply(c storage.Change) error {
	doc := fulltext.Document{ID: c.ID}
	for _, v := range c.New {
		doc.Fields = append(doc.Fields, strings.Clone(textOf(v)))
	}
	x.index.Put(doc)
	return nil
}

// Settle implements storage.Index.
func (x *texts) Settle(ctx context.Context, _ *storage.Snapshot) error {
	return x.index.Settle(fanout.On(ctx))
}

// Save implements storage.Index.
func (x *texts) Save(ctx context.Context, _ *storage.Snapshot, w *storage.PartWriter) error {
	pieces, err := x.index.Pieces(fanout.On(ctx))
	if err != nil {
		return err
	}
	return x.origins.save(pieces, w)
}

// Check implements storage.Index.
func (x *texts) Check(ctx context.Context, s *storage.Snapshot) error {
	want, err := indexTexts(ctx, s.Unhidden(), x.def, unlimited)
	if err == nil {
		err = x.index.Matches(fanout.On(ctx), want)
	}
	return within(x.def, err)
}

// Best searches some keys of a full-text index. It sets the query's Fields.
func Best(ctx context.Context, s *storage.Snapshot, def *schema.Index, keys []value.KeyID, q fulltext.Query) ([]topk.Hit, error) {
	x, err := open[*texts](s, def)
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		q.Fields |= 1 << slices.Index(def.Keys, key)
	}
	if q.Among, err = visible(s, def.Label, q.Among); err != nil {
		return nil, err
	}
	return x.index.Search(fanout.On(ctx), &q)
}

// ScanBest is Best without an index: it makes one for this search, with the standard analyzer.
func ScanBest(ctx context.Context, s *storage.Snapshot, label value.LabelID, keys []value.KeyID, q fulltext.Query, reserve func(bytes int64) error) ([]topk.Hit, error) {
	x, err := indexTexts(ctx, s, &schema.Index{Label: label, Keys: keys}, reserve)
	if err != nil {
		return nil, err
	}
	q.Fields = fulltext.AllFields(len(keys))
	return x.Search(fanout.On(ctx), &q)
}
