package storage

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/value"
)

// Check reads the whole database, and returns the first damage that it finds. Writes go on meanwhile.
func (st *Store) Check(ctx context.Context) error {
	s, err := st.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	if err := st.checkFiles(ctx, s); err != nil {
		return err
	}
	c := &checker{ctx: ctx, s: s.Unhidden(), dir: st.folder.dir}
	for _, check := range []func() error{c.tables, c.edges, c.indexes} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// checkFiles opens the folder afresh, as recovery would, since what this store read earlier may
// have been damaged since. A store in memory has only the blobs of s.
func (st *Store) checkFiles(ctx context.Context, s *Snapshot) error {
	if st.log == nil && st.follower == nil {
		return s.checkBlobs(ctx)
	}
	fresh, err := Open(st.folder.dir, Options{FS: st.folder.fs, ReadOnly: true})
	if err != nil {
		return err
	}
	defer fresh.Close()
	stored, err := fresh.Snapshot()
	if err != nil {
		return err
	}
	defer stored.Release()
	if fresh.folder.id != st.folder.id || stored.seq < s.seq {
		return damaged("the log in "+st.folder.dir, errors.New("it no longer holds the last commit"))
	}
	return stored.checkBlobs(ctx)
}

func (s *Snapshot) checkBlobs(ctx context.Context) error {
	var blobs []*blob
	s.eachBlob(func(b *blob, _ bool) { blobs = append(blobs, b) })
	for i, b := range blobs {
		progress.Report(ctx, "verifying checksums", int64(i), int64(len(blobs)))
		if err := canceled(ctx); err != nil {
			return err
		}
		if err := b.verify(); err != nil {
			return err
		}
		end := b.offset + b.size
		padding := b.file.mapping.Bytes()[end:min(end+(-end&(blobAlignment-1)), b.file.size)]
		if len(bytes.Trim(padding, "\x00")) != 0 {
			return b.damaged(errors.New("the padding after it is not blank"))
		}
	}
	return nil
}

// checker verifies what must hold within a snapshot whose checksums are right.
type checker struct {
	ctx context.Context
	s   *Snapshot
	dir string
}

func (c *checker) inconsistent(format string, args ...any) error {
	return damaged(c.dir, fmt.Errorf(format, args...))
}

func (c *checker) tableName(edges bool, id uint32) string {
	switch {
	case edges:
		return "edge type " + value.FormatName(c.s.catalog.TypeName(value.TypeID(id)))
	case id == 0:
		return "the nodes without a label"
	}
	return "label " + value.FormatName(c.s.catalog.LabelName(value.LabelID(id)))
}

func (c *checker) tables() error {
	var done, total int64
	count := func(*propertyCell) error { total++; return nil }
	_ = c.s.eachCell(count, func(*listCell) error { return nil }) // neither function fails
	for _, edges := range [...]bool{false, true} {
		for id, t := range c.s.tables(edges).All() {
			if err := t.checkRowSets(); err != nil {
				return c.inconsistent("in %s, %w", c.tableName(edges, id), err)
			}
			for key, col := range t.columns.All() {
				for group, cell := range col.cells.All() {
					progress.Report(c.ctx, "checking properties", done, total)
					done++
					if flaw, err := c.propertyFlaw(t, group, cell); err != nil {
						return err
					} else if flaw != "" {
						name := value.FormatName(c.s.catalog.KeyName(value.KeyID(key)))
						return c.inconsistent("in %s, property %s %s", c.tableName(edges, id), name, flaw)
					}
				}
			}
		}
	}
	return nil
}

func (t *Table) checkRowSets() error {
	alive := t.alive
	err := errors.Join(t.checkRowSet(t.dead, func(offset uint32) bool { return offset < t.end }), t.checkRowSet(t.unlabelled, alive))
	for _, set := range t.labels.All() {
		err = errors.Join(err, t.checkRowSet(set, alive))
	}
	return err
}

func (t *Table) checkRowSet(set rowSet, allowed func(offset uint32) bool) error {
	var count int64
	for group, g := range set.groups.All() {
		for rows := g.rows.Iterator(); rows.HasNext(); count++ {
			if offset := group<<t.shift | rows.Next(); !allowed(offset) {
				return fmt.Errorf("a set of rows has row %d, which does not exist", offset)
			}
		}
	}
	if count != set.count {
		return fmt.Errorf("a set of %d rows is counted as %d", count, set.count)
	}
	return nil
}

// propertyFlaw reads every value of a cell, and says what is wrong with them, if anything.
func (c *checker) propertyFlaw(t *Table, group uint32, cell *propertyCell) (string, error) {
	if err := canceled(c.ctx); err != nil {
		return "", err
	}
	b, err := propertyLayout.peek(cell)
	if err != nil {
		return "", err
	}
	chunk, err := b.load()
	if err != nil {
		return "", err
	}
	rows := chunk.Rows()
	if len(rows) != b.Count {
		return fmt.Sprintf("has %d values in group %d, which are counted as %d", len(rows), group, b.Count), nil
	}
	for _, row := range rows {
		offset := group<<t.shift | uint32(row)
		switch v, err := chunk.Get(uint32(row)); {
		case err != nil:
			return fmt.Sprintf("cannot be read in row %d: %v", offset, err), nil
		case !t.alive(offset):
			return fmt.Sprintf("has a value in row %d, which does not exist", offset), nil
		case b.Min != nil && (value.Order(v, b.Min) < 0 || value.Order(v, b.Max) > 0):
			return fmt.Sprintf("is %s in row %d, outside its group's bounds", value.Brief(v), offset), nil
		}
	}
	return "", nil
}

func (c *checker) indexes() error {
	defs := c.s.catalog.Indexes()
	for i, def := range defs {
		progress.Report(c.ctx, "checking indexes", int64(i), int64(len(defs)))
		index, err := c.s.Index(def.ID)
		if err == nil {
			err = index.Check(c.ctx, c.s)
		}
		if e, ok := errors.AsType[*fault.Error](err); ok && (e.Kind != fault.Corrupt || e.Hint != "") {
			return err
		} else if err != nil {
			return fault.New(fault.Corrupt, "", "%s is damaged: index %s: %w", c.dir, value.FormatName(def.Name), err).
				WithHint("drop the index and create it again")
		}
	}
	return nil
}
