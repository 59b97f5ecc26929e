package format

import "github.com/softheap/softheap/internal/guard"

// lanes are the goroutines that open files ahead, and scan those that run side by side.
// They are no more than the cores, so that none that the others wait for is set aside.
//
// Scans come first, since a file that is open holds memory. They start in their order,
// so one may wait for an earlier one. Opening waits for nothing.
type lanes struct {
	count        int
	scans, opens chan laneTask
}

// A laneTask is some work, and what then hears of its error or its panic.
type laneTask struct {
	work func(lane int) error
	done func(error)
}

// startLanes starts none if count is 1, as the caller's goroutine then does all.
func startLanes(count int) *lanes {
	l := &lanes{count: count, scans: make(chan laneTask, maxUnfinished+1), opens: make(chan laneTask, modelDistance)}
	for lane := 0; lane < count && count > 1; lane++ {
		go func() {
			for task, ok := l.next(); ok; task, ok = l.next() {
				task.done(guard.Call(func() error { return task.work(lane) }))
			}
		}()
	}
	return l
}

func (l *lanes) next() (task laneTask, ok bool) {
	select {
	case task, ok = <-l.scans:
		return task, ok
	default:
	}
	select {
	case task, ok = <-l.scans:
	case task, ok = <-l.opens:
	}
	return task, ok
}

// stop ends the goroutines, once all their tasks are done.
func (l *lanes) stop() { close(l.scans) }
