//go:build !linux

package source

import "os"

// WidenPipe does nothing, as only Linux lets a program size a pipe.
func WidenPipe(*os.File) {}
