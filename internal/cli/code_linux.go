package cli

import (
	"fmt"
	"os"
	"reflect"
	"strings"

	"golang.org/x/sys/unix"
)

// releaseCode unmaps the pages of the program's code, which come back from the page cache
// as they are needed. Starting has touched every package, most of which a query never uses,
// and their pages would count towards its memory. A failure only costs that.
func releaseCode() {
	maps, _ := os.ReadFile("/proc/self/maps")
	here := reflect.ValueOf(releaseCode).Pointer()
	for line := range strings.Lines(string(maps)) {
		var start, end uintptr
		var mode, offset, device string
		var inode uint64
		_, err := fmt.Sscanf(line, "%x-%x %s %s %s %d", &start, &end, &mode, &offset, &device, &inode)
		isFromFile := err == nil && mode == "r-xp" && inode != 0
		if isFromFile && start <= here && here < end {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_DONTNEED)
		}
	}
}
