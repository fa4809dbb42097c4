// Package background starts every goroutine of the program. A panic in one is logged and becomes an error, because
// the same program may be recording a visit.
//
// Work must release what it holds with defer: its locks, and the channels on which others wait.
// Each function takes a name for the work, which reads as in "the recorder failed unexpectedly".
package background

import (
	"context"
	"errors"
	"time"

	"sinew/emg"
)

// ErrPanic is the cause of each error that was a panic. Test for it with errors.Is.
var ErrPanic = errors.New("panic")

// panicError carries ErrPanic without adding its words to the message.
type panicError struct{ error }

func (panicError) Unwrap() error { return ErrPanic }

// Call does the work in the caller's goroutine, and returns its error or its panic.
func Call(name string, work func() error) (err error) {
	var panicked error
	defer func() {
		if panicked != nil {
			err = panicError{panicked}
		}
	}()
	defer emg.Survive(&panicked, name)
	return work()
}

// Try is Call for work that can fail only by a panic.
func Try(name string, work func()) error {
	return Call(name, func() error {
		work()
		return nil
	})
}

// Start does the work in a new goroutine, and sends its error or its panic. Nobody need receive it.
func Start(name string, work func() error) <-chan error {
	ended := make(chan error, 1)
	go func() { ended <- Call(name, work) }()
	return ended
}

// Go is Start for work whose outcome nobody waits for. Its panic is only logged.
func Go(name string, work func()) { go logged(name, work)() }

// After is time.AfterFunc for such work.
func After(delay time.Duration, name string, work func()) *time.Timer {
	return time.AfterFunc(delay, logged(name, work))
}

// OnDone is context.AfterFunc for such work.
func OnDone(ctx context.Context, name string, work func()) (stop func() bool) {
	return context.AfterFunc(ctx, logged(name, work))
}

func logged(name string, work func()) func() {
	return func() {
		defer emg.Survive(new(error), name)
		work()
	}
}
