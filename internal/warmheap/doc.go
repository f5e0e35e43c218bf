// Package warmheap, once imported, has Linux back the start of Go's heap with huge pages. Starting
// the command line touches about 800 small ones, and in a virtual machine each can take 15 µs.
//
// It imports next to nothing, so that it is initialised before the packages that allocate.
package warmheap
