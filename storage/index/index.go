// Package index holds the ordered indexes: scalar, JSON path and uid. Each is a sorted set of
// (key, id) entries, kept as an immutable base in lazily mapped blocks and a copy-on-write delta.
//
// It is part of the engine and not offered as API.
package index

import (
	"bytes"
	"context"
	"iter"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

func init() {
	for _, kind := range []schema.IndexKind{schema.ScalarIndex, schema.JSONIndex, schema.UIDIndex} {
		storage.RegisterIndexKind(kind, storage.IndexKind{Build: build, Open: open})
	}
}

// ordered is one version of an index.
type ordered struct {
	extractor
	base    *base
	delta   delta
	sharing sharing
	// scratch belongs to the version that Apply is changing.
	scratch *scratch
}

type scratch struct {
	before, after keyList
	gone, come    [][]byte
}

func build(ctx context.Context, s *storage.Snapshot, def *schema.Index) (storage.Index, error) {
	x, err := newExtractor(def)
	if err != nil {
		return nil, err
	}
	b, err := buildBase(ctx, s, x)
	return &ordered{extractor: x, base: b}, err
}

func open(def *schema.Index, parts []*storage.Part) (storage.Index, error) {
	x, err := newExtractor(def)
	if err != nil {
		return nil, err
	}
	b, err := openBase(parts)
	return &ordered{extractor: x, base: b}, err
}

func (o *ordered) Fork() storage.Index {
	fork := &ordered{extractor: o.extractor, base: o.base, delta: o.delta.fork()}
	o.passSharing(fork)
	return fork
}

func (o *ordered) Apply(c storage.Change) error {
	if o.scratch == nil {
		o.scratch = &scratch{}
	}
	s := o.scratch
	s.before.reset()
	s.after.reset()
	if err := o.keys(&s.before, c.Catalog, c.ID, c.Old); err != nil {
		return err
	}
	if err := o.keys(&s.after, c.Catalog, c.ID, c.New); err != nil {
		return err
	}
	s.gone, s.come = s.before.distinct(s.gone[:0]), s.after.distinct(s.come[:0])
	for gone, come := s.gone, s.come; len(gone)+len(come) > 0; {
		switch {
		case len(come) == 0 || len(gone) > 0 && bytes.Compare(gone[0], come[0]) < 0:
			o.delta.add(gone[0], c.ID, -1)
			gone = gone[1:]
		case len(gone) == 0 || !bytes.Equal(gone[0], come[0]):
			o.delta.add(come[0], c.ID, 1)
			o.noteSharing(come[0])
			come = come[1:]
		default:
			gone, come = gone[1:], come[1:]
		}
	}
	return nil
}

// Settle has nothing to do: the delta serves lookups until a checkpoint merges it.
func (o *ordered) Settle(context.Context, *storage.Snapshot) error { return nil }

func (o *ordered) Save(ctx context.Context, s *storage.Snapshot, w *storage.PartWriter) error {
	merged, err := o.merge(ctx, blockLimit(s))
	if err != nil {
		return err
	}
	return merged.save(w)
}

func (o *ordered) Check(ctx context.Context, s *storage.Snapshot) error {
	want, err := buildBase(ctx, s.Unhidden(), o.extractor)
	if err != nil {
		return err
	}
	got, err := o.merge(ctx, blockLimit(s))
	if err != nil {
		return err
	}
	for _, e := range got.extents {
		if _, err := e.block(); err != nil {
			return err
		}
	}
	damaged := func(format string, args ...any) error {
		return fault.New(fault.Corrupt, "", "the index %s "+format, append([]any{value.FormatName(o.def.Name)}, args...)...).
			WithHint("drop it and create it again")
	}
	if got.entries != want.entries {
		return damaged("has %d entries where the data calls for %d", got.entries, want.entries)
	}
	next, stop := iter.Pull(want.all)
	defer stop()
	for e := range got.all {
		if wanted, _ := next(); e.compare(wanted) != 0 {
			return damaged("disagrees with the data about the entity with id %d", e.id)
		}
	}
	return ctx.Err()
}
