// Package reference holds a slow and plain Cypher interpreter, and the test that compares the
// engine with it on seeded random graphs and queries, under different settings.
//
// Queries are generated as trees that can print themselves for the engine and run themselves a row
// at a time, so the interpreter shares neither parser, planner nor storage with the engine. It
// shares packages value and function, which define what a single operation returns.
//
// It is part of the engine and not offered as API.
package reference
