package uniq

import (
	"context"
	"time"

	"github.com/uniq-db/uniq/storage"
)

// Checkpoint moves recent commits from the log into the data files. The database does so by
// itself as the log grows, and commits are durable without it.
func (db *DB) Checkpoint(ctx context.Context) error { return db.use(ctx, db.store.Checkpoint) }

// Compact rewrites the data files to give back the space of deleted and overwritten data. IDs
// stay as they are.
func (db *DB) Compact(ctx context.Context) error { return db.use(ctx, db.store.Compact) }

// Check reads the whole database, and verifies its checksums, both directions of its edges and
// its indexes. Damage is reported as [ErrCorrupt].
func (db *DB) Check(ctx context.Context) error { return db.use(ctx, db.store.Check) }

// Backup writes the latest commit as a database in the folder dest, which must be missing or
// empty. Reads and writes go on meanwhile.
func (db *DB) Backup(ctx context.Context, dest string) error {
	return db.use(ctx, func(ctx context.Context) error { return db.store.Backup(ctx, dest) })
}

// Info describes a database.
type Info struct {
	// ID is chosen at random when the database is created.
	ID            string `json:"id"`
	FormatVersion int    `json:"format_version"`
	// Name, Description, Version and SchemaVersion come from an imported file or a schema.
	Name          string    `json:"name,omitempty"`
	Description   string    `json:"description,omitempty"`
	Version       string    `json:"version,omitempty"`
	SchemaVersion string    `json:"schema_version,omitempty"`
	Created       time.Time `json:"created"`
	Modified      time.Time `json:"modified"`

	Nodes int64 `json:"nodes"`
	Edges int64 `json:"edges"`
	// Labels and EdgeTypes count the nodes and edges that have each.
	Labels    map[string]int64 `json:"labels"`
	EdgeTypes map[string]int64 `json:"edge_types"`

	// DataBytes and LogBytes are the sizes of the files.
	DataBytes int64 `json:"data_bytes"`
	LogBytes  int64 `json:"log_bytes"`
}

// Info describes the database as of the latest commit. It does not read the data.
func (db *DB) Info(ctx context.Context) (Info, error) {
	var info Info
	err := db.read(ctx, func(_ context.Context, s *storage.Snapshot) error {
		files, err := db.store.Info()
		catalog := s.Catalog()
		about := catalog.Metadata()
		info = Info{
			ID: files.ID, FormatVersion: files.FormatVersion, Created: files.Created, Modified: files.Modified,
			Name: about.Name, Description: about.Description, Version: about.Version, SchemaVersion: about.SchemaVersion,
			Labels: map[string]int64{}, EdgeTypes: map[string]int64{},
			DataBytes: files.DataBytes, LogBytes: files.LogBytes,
		}
		for _, partition := range s.Partitions() {
			info.Nodes += s.LabelCount(0, partition)
		}
		for _, label := range catalog.Labels() {
			for _, partition := range s.LabelPartitions(label) {
				if n := s.LabelCount(label, partition); n > 0 {
					info.Labels[catalog.LabelName(label)] += n
				}
			}
		}
		for _, edgeType := range s.EdgeTypes() {
			for _, partition := range s.Partitions() {
				for _, adjacency := range s.Adjacencies(edgeType, storage.Outgoing, partition) {
					if n := adjacency.Count(); n > 0 {
						info.EdgeTypes[catalog.TypeName(edgeType)] += n
						info.Edges += n
					}
				}
			}
		}
		return err
	})
	return info, err
}
