package emg

import (
	"errors"
	"fmt"
)

// The causes of failure that a user can do something about. Test for them with errors.Is.
var (
	ErrInvalid  = errors.New("invalid input")
	ErrNotFound = errors.New("not found")
	ErrConflict = errors.New("not possible now")
)

// Invalidf reports input that cannot be used as it is.
func Invalidf(format string, args ...any) error {
	return userError{ErrInvalid, fmt.Errorf(format, args...)}
}

// NotFoundf reports that something asked for does not exist.
func NotFoundf(format string, args ...any) error {
	return userError{ErrNotFound, fmt.Errorf(format, args...)}
}

// Conflictf reports a request that is sound but clashes with what is going on.
func Conflictf(format string, args ...any) error {
	return userError{ErrConflict, fmt.Errorf(format, args...)}
}

// userError carries a cause without adding its words to the message.
type userError struct{ cause, message error }

func (e userError) Error() string   { return e.message.Error() }
func (e userError) Unwrap() []error { return []error{e.cause, e.message} }
