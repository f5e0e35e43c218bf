package schema

// Command is one DDL statement. Commands hold names only, and are used as pointers.
type Command interface{ command() }

type (
	// Define is CREATE LABEL or CREATE EDGE TYPE, which set Definition.Strict.
	Define struct {
		Definition Definition
		// Unique names the properties that were marked UNIQUE.
		Unique      []string
		IfNotExists bool
	}

	// Drop is DROP LABEL or DROP EDGE TYPE.
	Drop struct {
		Owner    Owner
		IfExists bool
	}

	// AddProperty is ALTER … ADD PROPERTY.
	AddProperty struct {
		Owner       Owner
		Property    Property
		Unique      bool
		IfNotExists bool
	}

	// DropProperty is ALTER … DROP PROPERTY.
	DropProperty struct {
		Owner    Owner
		Name     string
		IfExists bool
	}

	// RenameProperty is ALTER … RENAME PROPERTY.
	RenameProperty struct {
		Owner    Owner
		From, To string
	}

	// SetState is ALTER … SET STATE.
	SetState struct {
		Owner Owner
		State State
	}

	// CreateIndex is CREATE INDEX of any kind. An index without a name is given one.
	CreateIndex struct {
		Index       Index
		IfNotExists bool
	}

	// DropIndex is DROP INDEX.
	DropIndex struct {
		Name     string
		IfExists bool
	}

	// CreateConstraint is CREATE CONSTRAINT. A constraint without a name is given one.
	CreateConstraint struct {
		Constraint  Constraint
		IfNotExists bool
	}

	// DropConstraint is DROP CONSTRAINT.
	DropConstraint struct {
		Name     string
		IfExists bool
	}
)

func (*Define) command()           {}
func (*Drop) command()             {}
func (*AddProperty) command()      {}
func (*DropProperty) command()     {}
func (*RenameProperty) command()   {}
func (*SetState) command()         {}
func (*CreateIndex) command()      {}
func (*DropIndex) command()        {}
func (*CreateConstraint) command() {}
func (*DropConstraint) command()   {}
