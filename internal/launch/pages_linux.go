//go:build (amd64 || arm64) && !race && !msan && !asan

package launch

// #cgo LDFLAGS: -Wl,--wrap=mmap
import "C"
