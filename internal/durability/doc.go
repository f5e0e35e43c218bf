// Package durability holds the tests that crash, kill, starve and damage a database, and then
// ask it through package uniq what it still holds. Their flags make them longer; see mk/durability.mk.
//
// It is part of the engine and not offered as API.
package durability
