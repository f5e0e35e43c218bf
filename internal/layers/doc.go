// Package layers holds the test that keeps the module's imports pointing one way.
//
// It is part of the engine and not offered as API.
package layers
