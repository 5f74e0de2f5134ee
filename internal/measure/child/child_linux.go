package child

import (
	"fmt"
	"os"
	"strings"
	"syscall"
)

const kibibyte = 1024

// isolated gives a process its own group, and ends it if this one dies.
func isolated() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func kill(process *os.Process) { syscall.Kill(-process.Pid, syscall.SIGKILL) }

// livePeak returns the peak memory of a running process, or 0.
func livePeak(pid int) (bytes int64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, figure, _ := strings.Cut(string(status), "VmHWM:")
	fmt.Sscan(figure, &bytes)
	return bytes * kibibyte
}

// reportedPeak returns the peak memory of an ended process, or 0 if the figure may be this process's.
func reportedPeak(state *os.ProcessState) int64 {
	const slack = 1 << 20 // the kernel's counters are approximate
	if bytes := int64(state.SysUsage().(*syscall.Rusage).Maxrss) * kibibyte; bytes > livePeak(os.Getpid())+slack {
		return bytes
	}
	return 0
}
