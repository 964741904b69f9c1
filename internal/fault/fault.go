// Package fault is the error model: a code for programs and a message fit to show a person.
// Any other error is internal, and its text stays in the log.
package fault

import (
	"errors"
	"fmt"
	"time"
)

// Code says what kind of refusal an error is. The web package maps codes to statuses.
type Code string

// The codes that the API reports.
const (
	BadRequest   Code = "bad_request"  // the request cannot be parsed
	Unauthorized Code = "unauthorized" // nobody is signed in
	Forbidden    Code = "forbidden"    // the role does not allow it
	NotFound     Code = "not_found"
	Conflict     Code = "conflict" // it clashes with what is stored
	TooLarge     Code = "too_large"
	Invalid      Code = "invalid" // well formed, but its content is refused
	TooMany      Code = "too_many_requests"
	Unavailable  Code = "unavailable" // nothing was stored, and trying again may work
	Internal     Code = "internal"
)

// Error is a refusal whose message may be shown to the caller.
type Error struct {
	code    Code
	message string
	cause   error
	wait    time.Duration
}

// New returns a refusal. The format may wrap a cause with %w.
func New(code Code, format string, args ...any) error {
	formatted := fmt.Errorf(format, args...)
	return &Error{code: code, message: formatted.Error(), cause: errors.Unwrap(formatted)}
}

// Throttled returns a TooMany refusal that says how long to wait.
func Throttled(wait time.Duration, reason string) error {
	wait = (wait + time.Second - 1).Truncate(time.Second)
	return &Error{code: TooMany, message: fmt.Sprintf("%s Try again in %.0f s.", reason, wait.Seconds()), wait: wait}
}

// RetryAfter returns how long to wait before trying again, in whole seconds, or 0 if waiting will not help.
func RetryAfter(err error) time.Duration {
	if refusal, ok := errors.AsType[*Error](err); ok && (refusal.code == TooMany || refusal.code == Unavailable) {
		return max(refusal.wait, time.Second)
	}
	return 0
}

func (e *Error) Error() string { return e.message }

func (e *Error) Unwrap() error { return e.cause }

// CodeOf returns the code of the outermost refusal in err, Internal if there is none, and "" for nil.
func CodeOf(err error) Code {
	if err == nil {
		return ""
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.code
	}
	return Internal
}

// MessageOf returns what a person may be told about err.
func MessageOf(err error) string {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.message
	}
	return "Something went wrong on the server. Its log has the cause."
}
