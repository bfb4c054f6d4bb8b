package script

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/tailbench/tailbench/framework"
)

// script keeps one interpreter running, and replaces it after a fault.
type script struct {
	command []string

	mutex   sync.Mutex
	running *process // nil until the first request and after a fault
}

func (s *script) help() string {
	// The host gives the interpreter's full path, which differs between machines.
	words := slices.Clone(s.command)
	if len(words) > 0 {
		words[0] = filepath.Base(words[0])
	}
	return "the script " + excerpt([]byte(strings.Join(words, " ")))
}

// ask sends one line, and decodes the reply of up to limit bytes. Only an
// error that the script reports itself is no fault.
func ask[T any](s *script, request []byte, limit int, decode func(reply) (T, error)) (none T, err error) {
	r, err := s.exchange(request, limit)
	if err != nil {
		return none, err
	}
	if r.gives("error") {
		return none, r.reportedError()
	}
	answer, err := decode(r)
	if err != nil {
		return none, fault{err}
	}
	return answer, nil
}

func (s *script) exchange(request []byte, limit int) (reply, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.running == nil {
		started, err := start(s.command)
		if err != nil {
			return nil, err
		}
		s.running = started
	}
	r, err := s.running.exchange(request, limit)
	if err != nil || s.running.hasExited() {
		s.stop()
	}
	if err != nil {
		return nil, fault{err}
	}
	return r, nil
}

func (s *script) stop() {
	if s.running != nil {
		s.running.stop()
		s.running = nil
	}
}

// fault makes the host add the script's last output to the row, and replace the
// script together with whatever it started.
type fault struct{ error }

func (f fault) Unwrap() []error { return []error{f.error, framework.ErrRestart} }

const printToStderr = "standard output is for replies alone, so print to standard error"

func strayLine(line []byte) error {
	return fmt.Errorf("the script printed a line that is not a JSON object: `%s`; %s", excerpt(line), printToStderr)
}

func extraLine(line []byte) error {
	return fmt.Errorf("the script printed more than one line for one request: `%s`; %s", excerpt(line), printToStderr)
}
