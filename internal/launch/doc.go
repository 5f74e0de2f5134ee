// Package launch makes the process cheap to start. A small problem takes less time to
// prove than a Go program takes to start, and most of that goes to page faults and to
// the dynamic loader. The command imports this package for its effect; the library does not.
//
// With cgo on Linux it does three things, none of which changes an answer:
//
//   - It asks for transparent huge pages for the Go heap and the runtime's first tables.
//     One such page costs about as much as sixty faults on small ones, and a short run has four hundred.
//   - It gives C one malloc arena, since each thread would map its own just to start.
//   - It links the C library statically, unless the build has the tag "dynamic".
//
// Elsewhere, and under the race detector or a sanitizer, it does nothing.
package launch
