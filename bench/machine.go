package bench

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"

	"github.com/nrcprove/nrcprove/internal/measure/results"
)

func thisMachine(jobs int) results.Machine {
	var kibibytes float64
	fmt.Sscan(systemFact("/proc/meminfo", "MemTotal"), &kibibytes)
	return results.Machine{
		Processor: cmp.Or(systemFact("/proc/cpuinfo", "model name"), "unknown processor"),
		Cores:     runtime.NumCPU(),
		MemoryGiB: int(math.Round(kibibytes / (1 << 20))),
		System:    runtime.GOOS + "/" + runtime.GOARCH,
		Jobs:      jobs,
	}
}

// systemFact finds "key: value" in a file. It returns "" on a system without one.
func systemFact(path, key string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
