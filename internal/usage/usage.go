// Package usage marks the errors that the user can mend: bad flags, scenario
// files and data. They end the program with status 2.
package usage

import (
	"errors"
	"fmt"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Wrap marks err as the user's to mend. It returns nil for nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return mistake{err}
}

// Is reports whether err, or an error that it wraps, is marked.
func Is(err error) bool { return errors.As(err, &mistake{}) }

// Errorf returns a marked error. It takes its arguments as fmt does.
func Errorf(format string, args ...any) error { return Wrap(fmt.Errorf(format, args...)) }
