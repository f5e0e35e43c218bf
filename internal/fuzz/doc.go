// Package fuzz holds the fuzz tests that take a statement through the whole engine:
//
//	go test ./internal/fuzz -fuzz FuzzStatements
//
// It is part of the engine and not offered as API.
package fuzz
