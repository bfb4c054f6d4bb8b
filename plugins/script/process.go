package script

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

const (
	outputPatience = 500 * time.Millisecond // after an exit; a grandchild may hold the pipe open for ever
	exitPatience   = 2 * time.Second        // after the end of the output
)

// process is a running interpreter. Its output is read only when a reply is
// due, so that anything else stays in the pipe to be noticed.
type process struct {
	cmd    *exec.Cmd
	stdin  *os.File // our end
	unread *os.File // the script's end of stdin, to see when it has been emptied
	stdout *os.File
	output *bufio.Reader
	exited chan struct{}

	heard, marked bool // it has printed something; that began with a mark
}

func start(command []string) (*process, error) {
	if len(command) == 0 {
		return nil, errors.New("the script's command is empty")
	}
	p := &process{cmd: exec.Command(command[0], command[1:]...), exited: make(chan struct{})}
	if err := p.launch(); err != nil {
		p.closePipes()
		return nil, fmt.Errorf("cannot start the script: %w; install %s, or correct the command", err, command[0])
	}
	p.output = bufio.NewReaderSize(p.stdout, 64<<10)
	go func() {
		_ = p.cmd.Wait() // ProcessState tells how it ended
		close(p.exited)
	}()
	return p, nil
}

func (p *process) launch() (err error) {
	if p.unread, p.stdin, err = os.Pipe(); err != nil {
		return err
	}
	var scriptsEnd *os.File
	if p.stdout, scriptsEnd, err = os.Pipe(); err != nil {
		return err
	}
	defer func() { _ = scriptsEnd.Close() }()
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = p.unread, scriptsEnd, os.Stderr
	// The first spares Python authors the commonest hang, a reply left in the buffer.
	p.cmd.Env = append(os.Environ(), "PYTHONUNBUFFERED=1", marksEnv+"=1")
	return p.cmd.Start()
}

func (p *process) stop() {
	_ = p.cmd.Process.Kill() // it may be dead already
	<-p.exited
	p.closePipes()
}

// closePipes does not wait: on Windows, Close waits for a pending read or write.
func (p *process) closePipes() {
	for _, file := range [...]*os.File{p.unread, p.stdin, p.stdout} {
		go func() { _ = file.Close() }()
	}
}

func (p *process) hasExited() bool { return isClosed(p.exited) }

// exchange returns an error only when the script can no longer be trusted.
func (p *process) exchange(request []byte, limit int) (reply, error) {
	// A script may print before it has read a long request; were we not
	// reading by then, each would wait for the other.
	sent := make(chan struct{})
	go func() {
		_, _ = p.stdin.Write(request) // a failure shows as a missing reply
		close(sent)
	}()
	line, err := p.awaitLine(limit)
	if err != nil {
		return nil, err
	}
	r, ok := parseReply(line)
	if !ok {
		return nil, strayLine(line)
	}
	if p.marked { // nothing else can pass for a reply
		return r, nil
	}
	if err := p.awaitReady(sent); err != nil {
		return nil, fmt.Errorf("after the reply `%s`, %w", excerpt(line), err)
	}
	return r, nil
}

// awaitLine returns the next line that is not blank.
func (p *process) awaitLine(limit int) ([]byte, error) {
	type result struct {
		line []byte
		err  error
	}
	read := make(chan result, 1)
	go func() {
		p.skipToMark()
		line, err := readLine(p.output, limit)
		read <- result{line, err}
	}()
	var r result
	select {
	case r = <-read:
	case <-p.exited:
		select {
		case r = <-read:
		case <-time.After(outputPatience):
			r.err = errClosed
		}
	}
	if errors.Is(r.err, errClosed) {
		return nil, p.death(r.line)
	}
	return r.line, r.err
}

var errClosed = errors.New("the script closed its standard output")

func readLine(output *bufio.Reader, limit int) ([]byte, error) {
	var line []byte
	for total := 0; ; {
		chunk, err := output.ReadSlice('\n')
		total += len(chunk)
		if len(line) == 0 {
			chunk = bytes.TrimLeft(chunk, blanks)
		}
		line = append(line, chunk...)
		switch {
		case total > limit:
			return nil, fmt.Errorf("the script flooded its output with over %d MiB and no reply: `%s`; %s", limit>>20, excerpt(line), printToStderr)
		case err != nil && !errors.Is(err, bufio.ErrBufferFull):
			return line, errClosed
		case len(line) > 0 && line[0] != '{':
			return nil, strayLine(line)
		case len(line) > 0 && err == nil:
			return line, nil
		}
	}
}

// blanks include the byte order mark that PowerShell writes first.
const blanks = " \t\r\n\ufeff"

func (p *process) death(unfinished []byte) error {
	select {
	case <-p.exited:
	case <-time.After(exitPatience):
		return errClosed
	}
	if len(unfinished) > 0 {
		return fmt.Errorf("the script ended (%s) within the line `%s`", p.cmd.ProcessState, excerpt(unfinished))
	}
	return fmt.Errorf("the script ended (%s) without a reply", p.cmd.ProcessState)
}

// awaitReady makes sure that a reply was all that the script had to say.
// Requests carry no number, so a late second line would pass for the next
// sample's answer. We therefore send a space, which JSON ignores at the start
// of the next request. Once the script has taken it, it is back at its read,
// and all that it printed for this request is in the pipe.
func (p *process) awaitReady(sent <-chan struct{}) error {
	spaceSent := false
	for pause := 10 * time.Microsecond; ; pause = min(2*pause, 5*time.Millisecond) {
		exited, requestSent := p.hasExited(), isClosed(sent)
		emptied := requestSent && !hasInput(p.unread)
		if err := p.checkSilent(); err != nil {
			return err
		}
		switch {
		case exited && !p.cmd.ProcessState.Success():
			return fmt.Errorf("the script ended (%s)", p.cmd.ProcessState)
		case exited, emptied && spaceSent:
			return nil
		case emptied:
			if _, err := p.stdin.WriteString(" "); err != nil {
				return err
			}
			spaceSent = true
		}
		sleep(pause)
	}
}

// checkSilent drops waiting blanks, and refuses any other output.
func (p *process) checkSilent() error {
	for dropped := 0; p.output.Buffered() > 0 || hasInput(p.stdout); {
		if next, _ := p.output.Peek(1); len(next) == 0 {
			break // the end of the output is no output
		}
		waiting, _ := p.output.Peek(p.output.Buffered())
		n, _ := p.output.Discard(len(waiting))
		dropped += n
		if line, _, _ := bytes.Cut(bytes.TrimLeft(waiting, blanks), []byte{'\n'}); len(line) > 0 || dropped > longestEstimate {
			return extraLine(line)
		}
	}
	return nil
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
