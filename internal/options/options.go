// Package options holds the settings of an open database. Package uniq offers some of them;
// the rest let tests shrink sizes and switch rules off.
//
// It is part of the engine and not offered as API.
package options

// Engine holds the settings that govern planning and running statements. Zero means the default.
type Engine struct {
	// Threads is the most workers that one query uses.
	Threads int
	// MemoryLimit bounds the bytes that running queries hold together.
	MemoryLimit int64
	// MaxQueryBytes, MaxNesting and MaxValueBytes are the limits on input.
	MaxQueryBytes int
	MaxNesting    int
	MaxValueBytes int
	// CSVRoot is the one folder that LOAD CSV may read; CSVAnywhere lets it read any file.
	CSVRoot     string
	CSVAnywhere bool

	// BatchRows is the number of rows in a batch. Setting it also makes every scan parallel.
	BatchRows int
	// DisabledRules names planner rules to leave out.
	DisabledRules []string
}
