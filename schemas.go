package uniq

import (
	"context"

	"github.com/uniq-db/uniq/exec/ddl"
	"github.com/uniq-db/uniq/schema/schemafile"
	"github.com/uniq-db/uniq/storage"
)

// SchemaFormat is a way of writing a schema.
type SchemaFormat string

// The formats. The empty one stands for whichever holds the schema best.
const (
	SchemaDDL SchemaFormat = "ddl" // Cypher statements
	SchemaUni SchemaFormat = "uni" // the JSON of the Uni data model
	SchemaWIA SchemaFormat = "wia" // the JSON of WIA-DATA-015
)

// Schema returns what has been declared: labels, edge types, constraints and indexes. It warns
// of each thing that the format cannot hold.
func (db *DB) Schema(ctx context.Context, format SchemaFormat) (text string, warnings []Warning, err error) {
	err = db.read(ctx, func(_ context.Context, s *storage.Snapshot) error {
		printed, losses, err := schemafile.Print(s.Catalog(), schemafile.Format(format))
		text = string(printed)
		for _, loss := range losses {
			warnings = append(warnings, Warning{Code: "SchemaLoss", Message: loss})
		}
		return err
	})
	return text, warnings, err
}

// ApplySchema applies a schema in any of the formats, in one transaction, after checking the
// data against it. It reports whether anything changed; the second time, nothing does.
func (db *DB) ApplySchema(ctx context.Context, text string) (changed bool, warnings []Warning, err error) {
	var result ddl.Result
	src := source{text: text}
	err = db.write(ctx, func(ctx context.Context, tx *storage.Tx) (err error) {
		result, err = applySchema(ctx, tx, text)
		return src.wrap(err)
	})
	if err != nil {
		return false, nil, err
	}
	return result.Changed, src.appendWarnings(nil, result.Warnings), nil
}

func applySchema(ctx context.Context, tx *storage.Tx, text string) (ddl.Result, error) {
	if !schemafile.IsJSON(text) {
		return ddl.ApplyScript(ctx, tx, text)
	}
	file, err := schemafile.Parse([]byte(text))
	if err != nil {
		return ddl.Result{}, err
	}
	return ddl.ApplyFile(ctx, tx, file)
}
