// Package generated is what `make generate` makes of the grammar in the folder above.
//
// It is part of the engine and not offered as API.
package generated
