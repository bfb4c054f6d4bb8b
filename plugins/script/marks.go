package script

import (
	"bufio"
	"bytes"
	"errors"
	"os"
)

// R cannot keep a child process or C code off its standard output. A script
// whose output starts with the mark therefore promises one before each reply,
// as in RFC 7464, and all else that it prints is passed on to the log.
const (
	mark     = 0x1E
	marksEnv = "TAILBENCH_MARKS" // tells a script that it may
)

// skipToMark leaves errors for the next read to find.
func (p *process) skipToMark() {
	if !p.heard {
		first, _ := p.output.Peek(1)
		if p.heard, p.marked = true, bytes.Equal(first, []byte{mark}); p.marked {
			_, _ = p.output.Discard(1)
		}
	}
	for more := p.marked; more; {
		printed, err := p.output.ReadSlice(mark)
		_, _ = os.Stderr.Write(bytes.TrimSuffix(printed, []byte{mark}))
		more = errors.Is(err, bufio.ErrBufferFull)
	}
}
