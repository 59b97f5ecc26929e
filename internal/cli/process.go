package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/tempfile"
)

// stopGrace is how long an interrupted command may take to tidy up. One that
// waits on a silent pipe or a terminal never sees its context end.
const stopGrace = 300 * time.Millisecond

// finishGrace takes its place for a command whose work ends with an interrupt. A second
// interrupt cuts it short.
const finishGrace = 30 * time.Second

// processKey marks the context of a command that has the process to itself. Its value
// says whether the command has asked for finishGrace.
type processKey struct{}

// finishOnInterrupt asks the process for finishGrace.
func finishOnInterrupt(ctx context.Context) {
	if finishing, ok := ctx.Value(processKey{}).(*atomic.Bool); ok {
		finishing.Store(true)
	}
}

// tuneProcess fits the process to a query with so much memory and so many threads, or
// the default for 0. It returns how many threads those are.
func tuneProcess(ctx context.Context, memory int64, threads int) int {
	if ctx.Value(processKey{}) == nil {
		return threads
	}
	releaseCode()
	source.WidenPipe(os.Stdout)
	// Unless one of its processors is idle, the Go runtime takes that of each thread that
	// reads or writes, and looks for more every 20 µs. That costs up to a tenth of the
	// time, and one more processor costs a mebibyte.
	cores := runtime.GOMAXPROCS(0)
	threads = cmp.Or(threads, cores)
	if threads >= cores && cores > 1 && memory >= budget.Default {
		runtime.GOMAXPROCS(cores + 1)
	}
	return threads
}

// Main runs the process's command line and ends the process.
func Main(version string) {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe becomes a write error, which Run keeps quiet
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // as it is in a script's background job
			signal.Notify(signals, sig)
		}
	}

	var finishing atomic.Bool
	ctx := context.WithValue(context.Background(), processKey{}, &finishing)
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan int, 1)
	go func() {
		done <- Run(ctx, Env{Args: os.Args[1:], Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Version: version})
	}()

	select {
	case code := <-done:
		os.Exit(code)
	case sig := <-signals:
		cancel()
		select {
		case <-done:
		case <-time.After(stopGrace):
			if finishing.Load() {
				awaitFinish(done, signals)
			}
		}
		tempfile.DiscardDrafts()
		dieOf(sig)
	}
}

func awaitFinish(done <-chan int, signals <-chan os.Signal) {
	select {
	case <-signals: // one Ctrl-C may come twice at once, by way of a program such as timeout
	default:
	}
	select {
	case <-done:
	case <-signals:
	case <-time.After(finishGrace):
	}
}

// dieOf ends the process by the signal that it caught: a shell goes on with its
// script after a child that merely exits.
func dieOf(sig os.Signal) {
	signal.Reset(sig)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
		time.Sleep(time.Second)
	}
	os.Exit(exitInterrupted)
}

// isClosedPipe reports whether a write failed because its reader has gone.
func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = 109, 232
	errno, ok := errors.AsType[syscall.Errno](err)
	if runtime.GOOS == "windows" && (errno == windowsBrokenPipe || errno == windowsNoData) {
		return true
	}
	return ok && errno == syscall.EPIPE
}
