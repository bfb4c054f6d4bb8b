package script

import (
	"fmt"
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
	return "the script " + excerpt([]byte(strings.Join(s.command, " ")))
}

// ask sends one line and returns the reply, which may have up to limit bytes.
func (s *script) ask(request []byte, limit int) (reply, error) {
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

// fault is an error after which the script, and whatever it started, must go.
type fault struct{ error }

func (f fault) Unwrap() []error { return []error{f.error, framework.ErrRestart} }

const printToStderr = "standard output is for replies alone, so print to standard error"

func strayLine(line []byte) error {
	return fmt.Errorf("the script printed a line that is not a JSON object: `%s`; %s", excerpt(line), printToStderr)
}

func extraLine(line []byte) error {
	return fmt.Errorf("the script printed more than one line for one request: `%s`; %s", excerpt(line), printToStderr)
}
