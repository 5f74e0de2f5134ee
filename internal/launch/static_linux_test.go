//go:build cgo && !dynamic && !race && !msan && !asan

package launch

import (
	"debug/elf"
	"testing"
)

func TestTheProgramNeedsNoSharedLibrary(t *testing.T) {
	program, err := elf.Open("/proc/self/exe")
	if err != nil {
		t.Skip(err)
	}
	defer program.Close()
	if libraries, err := program.ImportedLibraries(); err != nil || len(libraries) > 0 {
		t.Errorf("got %v, %v", libraries, err)
	}
}
