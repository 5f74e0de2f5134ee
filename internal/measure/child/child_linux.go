package child

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"syscall"
	"time"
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

// Peak runs the program just to learn its peak memory. It returns 0 where tracing a child is not allowed.
func (c Command) Peak(ctx context.Context) (bytes int64) {
	files, err := openStreams()
	if err != nil {
		return 0
	}
	defer files.close()
	runtime.LockOSThread() // the tracer is a thread
	defer runtime.UnlockOSThread()
	traced := isolated()
	traced.Ptrace = true
	process, err := os.StartProcess(c.Args[0], c.Args, &os.ProcAttr{Files: files, Sys: traced})
	if err != nil {
		return 0
	}
	defer process.Release()
	finish := guard(ctx, process, time.Now().Add(c.Limit))
	bytes = peakAtExit(process.Pid)
	_, atKill := finish()
	return max(bytes, atKill)
}

// peakAtExit follows a traced process to its end, passing on its signals.
func peakAtExit(pid int) (bytes int64) {
	for {
		var status syscall.WaitStatus
		_, err := syscall.Wait4(pid, &status, 0, nil)
		if err == syscall.EINTR {
			continue
		}
		if err != nil || !status.Stopped() {
			return bytes
		}
		signal := status.StopSignal()
		if status.TrapCause() == syscall.PTRACE_EVENT_EXIT {
			bytes = livePeak(pid)
		}
		if signal == syscall.SIGTRAP {
			signal = 0
			syscall.PtraceSetOptions(pid, syscall.PTRACE_O_TRACEEXIT)
		}
		syscall.PtraceCont(pid, int(signal))
	}
}
