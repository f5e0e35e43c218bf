// Package uniq is an embedded graph, vector and document database, queried in Cypher.
//
// [Open] a database, then run statements with [DB.Query] and [DB.Exec]. Each is a transaction
// of its own; [DB.Update] and [DB.View] run several in one. [Collect] and [Each] read rows into
// Go types, [DB.Load] adds many nodes and edges at once, and [DB.Search] ranks nodes by vector,
// by text or by both.
//
// # Values
//
// A result holds nil, bool, int64, float64, string, []any, map[string]any, []float32 (a
// vector), [Node], [Edge], [Path], [Date], [LocalTime], [Time], [LocalDateTime], [DateTime],
// [Duration], [Point] and [Polygon]. All are copies that the caller may keep and change.
// [Params] lists what a statement takes.
//
// # Errors
//
// Every error that the package makes is an [*Error]. Test for its kind with errors.Is, as in
// errors.Is(err, uniq.ErrConstraint).
package uniq
