//go:build !linux

package child

import (
	"os"
	"syscall"
)

func isolated() *syscall.SysProcAttr { return nil }

func kill(process *os.Process) { process.Kill() }

func livePeak(int) int64 { return 0 }

func reportedPeak(*os.ProcessState) int64 { return 0 }
