// Package ddl changes the schema of a database, and lists what is in it.
//
// It is part of the engine and not offered as API.
package ddl

import (
	"context"
	"fmt"
	"unicode/utf8"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
)

// Result says what a change to the schema did.
type Result struct {
	// Changed is false if the database already was as asked.
	Changed bool

	IndexesAdded, IndexesRemoved         int64
	ConstraintsAdded, ConstraintsRemoved int64
	NodesDeleted, EdgesDeleted           int64
	// PropertiesSet counts the values that were converted to a declared type.
	PropertiesSet int64
	Warnings      []fault.Warning
}

// editor makes changes within a transaction. After an error the caller rolls them back.
type editor struct {
	ctx context.Context
	tx  *storage.Tx
	// repeatable lets a command pass when what it asks for already holds.
	repeatable bool
	Result
}

// Apply runs one DDL statement. After an error, roll the transaction back to before the call.
func Apply(ctx context.Context, tx *storage.Tx, command schema.Command) (Result, error) {
	e := editor{ctx: ctx, tx: tx}
	err := e.run(command)
	return e.finish(err)
}

func (e *editor) finish(err error) (Result, error) {
	if err == nil {
		err = e.tx.EndStatement()
	}
	if err != nil {
		return Result{}, err
	}
	return e.Result, nil
}

func (e *editor) run(command schema.Command) error {
	switch c := command.(type) {
	case *schema.Define:
		return e.define(c)
	case *schema.Drop:
		return e.drop(c)
	case *schema.SetState:
		return e.setState(c.Owner, c.State)
	case *schema.AddProperty:
		return e.addProperty(c)
	case *schema.DropProperty:
		return e.dropProperty(c)
	case *schema.RenameProperty:
		return e.renameProperty(c)
	case *schema.CreateIndex:
		return e.createIndex(c.Index, c.IfNotExists)
	case *schema.DropIndex:
		return e.dropIndex(c)
	case *schema.CreateConstraint:
		return e.createConstraint(c.Constraint, c.IfNotExists)
	case *schema.DropConstraint:
		return e.dropConstraint(c)
	}
	return fault.New(fault.Internal, "", "unknown schema command %T", command)
}

func (e *editor) catalog() *schema.Catalog { return e.tx.View().Catalog() }

// data returns the transaction's state with nothing hidden.
func (e *editor) data() *storage.Snapshot { return e.tx.View().Unhidden() }

// install takes the results of one of the catalog's With methods.
func (e *editor) install(c *schema.Catalog, err error) error {
	if err != nil {
		return err
	}
	e.Changed = true
	return e.tx.SetCatalog(e.ctx, c)
}

// recheck holds the entities of each owner to the catalog as it is now.
func (e *editor) recheck(owners ...schema.Owner) error {
	for _, o := range owners {
		converted, err := enforce.Existing(e.ctx, e.tx, o)
		if err != nil {
			return err
		}
		e.PropertiesSet += converted
	}
	return nil
}

func (e *editor) warn(code, format string, args ...any) {
	e.Warnings = append(e.Warnings, fault.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

// known refuses a label or an edge type that the database has never had.
func (e *editor) known(o schema.Owner) error {
	c := e.catalog()
	if _, ok := c.ID(o); ok {
		return nil
	}
	var names []string
	for _, other := range owners(c, o.Edge) {
		names = append(names, other.Name)
	}
	return missing(o.Noun(), o.Name, names)
}

// owners lists all labels, or all edge types.
func owners(c *schema.Catalog, edge bool) (all []schema.Owner) {
	if edge {
		for _, id := range c.Types() {
			all = append(all, schema.Owner{Name: c.TypeName(id), Edge: true})
		}
		return all
	}
	for _, id := range c.Labels() {
		all = append(all, schema.Owner{Name: c.LabelName(id)})
	}
	return all
}

func missing(noun, name string, candidates []string) error {
	err := schema.Errorf("there is no %s %s", noun, value.FormatName(name))
	if closest, ok := spelling.Closest(name, candidates); ok {
		return err.WithHint("did you mean %s?", value.FormatName(closest))
	}
	return err
}

// validNames refuses names that could not be stored or printed as they are, and repeated ones.
func validNames(noun string, names ...string) error {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		switch {
		case name == "":
			return schema.Errorf("a name is empty where one is needed for the %s", noun)
		case !utf8.ValidString(name):
			return schema.Errorf("the name of the %s %q is not UTF-8", noun, name)
		case seen[name]:
			return schema.Errorf("the %s %s is named twice", noun, value.FormatName(name))
		}
		seen[name] = true
	}
	return nil
}
