package source

import (
	"os"

	"golang.org/x/sys/unix"
)

// WidenPipe asks for a 1 MiB pipe in place of 64 KiB, so that its writer runs
// on while its reader is busy. A refusal only costs speed.
func WidenPipe(file *os.File) {
	if conn, err := file.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, 1<<20) })
	}
}
