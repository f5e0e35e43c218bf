package schemafile

import (
	"maps"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// metadataFields gives the fields of m under the keys of section 8 of WIA-DATA-015.
func metadataFields(m *schema.Metadata) map[string]*string {
	return map[string]*string{
		"graphId": &m.GraphID, "name": &m.Name, "description": &m.Description, "version": &m.Version,
		"schema": &m.SchemaFile, "created": &m.Created, "modified": &m.Modified,
	}
}

// WIAMetadata reads WIA's description of a graph. It leaves out the counts, which the database
// keeps for itself, and puts whatever else it does not know into Extra.
func WIAMetadata(entries value.Map) (m schema.Metadata) {
	fields := metadataFields(&m)
	for key, v := range entries {
		switch text, isText := v.(value.String); {
		case isText && text != "" && fields[key] != nil:
			*fields[key] = string(text)
		case key == "nodeCount" || key == "edgeCount":
		case m.Extra == nil:
			m.Extra = value.Map{key: v}
		default:
			m.Extra[key] = v
		}
	}
	return m
}

// MetadataMap undoes WIAMetadata.
func MetadataMap(m schema.Metadata) value.Map {
	entries := value.Map{}
	maps.Copy(entries, m.Extra)
	for key, field := range metadataFields(&m) {
		if *field != "" {
			entries[key] = value.String(*field)
		}
	}
	return entries
}

func (f *File) readMetadata(it *item) {
	version := f.Metadata.SchemaVersion
	f.Metadata = WIAMetadata(it.object())
	f.Metadata.SchemaVersion = version
}

func metadataMember(c *schema.Catalog) member {
	return member{"metadata", text(value.AppendJSON(nil, MetadataMap(c.Metadata()))).orNothing()}
}
