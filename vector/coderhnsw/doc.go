// Package coderhnsw adds the vector index type 'coder_hnsw', over github.com/coder/hnsw, to a
// program that imports it:
//
//	import _ "github.com/uniq-db/uniq/vector/coderhnsw"
//
// On Windows, where that library does not build, it adds nothing. It exports nothing, and beyond
// that import it has no use. It is part of the engine and not offered as API.
package coderhnsw
