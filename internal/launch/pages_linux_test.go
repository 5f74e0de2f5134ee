//go:build cgo && (amd64 || arm64) && !race && !msan && !asan

package launch

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

// flagsAt returns the kernel's flags for the mapping that holds an address.
func flagsAt(t *testing.T, address uintptr) []string {
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(mappings)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			inside = from <= address && address < to
		} else if flags, ok := strings.CutPrefix(line, "VmFlags:"); ok && inside {
			return strings.Fields(flags)
		}
	}
	t.Fatalf("no mapping holds %x", address)
	return nil
}

// This fails if a new Go runtime stops mapping its heap through the C library.
func TestTheHeapAsksForHugePagesAsItGrows(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("the kernel has no transparent huge pages")
	}
	for _, size := range []int{1 << 10, 100 << 20} {
		block := make([]byte, size)
		if flags := flagsAt(t, uintptr(unsafe.Pointer(&block[size-1]))); !slices.Contains(flags, "hg") {
			t.Errorf("a block of %d bytes has the flags %v", size, flags)
		}
		runtime.KeepAlive(block)
	}
}
