package host

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

const (
	keptBytes   = 8 << 10 // of a process's latest output
	shownLines  = 5
	shownLength = 200 // of one line, in characters
	logLimit    = 4 << 20
)

// output keeps the end of what a process prints, in bounded memory however much that is.
type output struct {
	label string
	log   *logFile
	own   []string // the user's files among the program's

	mu    sync.Mutex
	tail  []byte
	crash string // the first line of a Go crash, whose stack would push it out of the tail
}

func (o *output) Write(chunk []byte) (int, error) {
	o.log.write(o, chunk)
	o.mu.Lock()
	defer o.mu.Unlock()
	const longestCrashLine = 512
	start := max(0, len(o.tail)-longestCrashLine) // a line may arrive in pieces
	if len(o.tail) == 0 {
		o.tail = append(o.tail, '\n')
	}
	o.tail = append(o.tail, chunk...)
	for _, marker := range [...]string{"\npanic: ", "\nfatal error: "} {
		if i := bytes.Index(o.tail[start:], []byte(marker)); i >= 0 {
			line, _, _ := bytes.Cut(o.tail[start+i+1:], []byte("\n"))
			o.crash = printable(string(line))
		}
	}
	if extra := len(o.tail) - keptBytes; extra > 0 {
		o.tail = o.tail[:copy(o.tail, o.tail[extra:])]
	}
	return len(chunk), nil
}

// LastOutput parts the cause of a fault from the plugin's last lines of output.
const LastOutput = "; last output: "

// lastLines returns the end of a message about a fault; it is empty if nothing was printed.
func (o *output) lastLines() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	var lines []string
	for line := range strings.Lines(string(o.tail)) {
		if line = printable(line); line != "" {
			lines = append(lines, line)
		}
	}
	frame := o.ownFrame()
	if i := slices.Index(lines, o.crash); i >= 0 {
		lines = lines[:i+1] // the stack that follows is in the log
	} else if o.crash != "" {
		lines = []string{o.crash}
	}
	if len(lines) == 0 {
		return ""
	}
	lines = lines[max(0, len(lines)-shownLines):]
	if frame != "" && !slices.Contains(lines, frame) {
		lines = slices.Insert(lines, 0, frame)
	}
	return LastOutput + strings.Join(lines, " | ")
}

// stackFrame matches a file and a line number as Python, R and Go write them.
var stackFrame = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`([^\\/" ]+)(?:", line |[:#])\d`) })

// ownFrame returns the innermost line of a stack trace that lies in one of the
// user's files, which frames in libraries would push out of the last lines.
func (o *output) ownFrame() (frame string) {
	for line := range strings.Lines(string(o.tail)) {
		at := stackFrame().FindStringSubmatchIndex(line)
		if at == nil || !slices.ContainsFunc(o.own, func(path string) bool { return filepath.Base(path) == line[at[2]:at[3]] }) {
			continue
		}
		if len(line) > shownLength {
			line = line[at[2]:] // without its folders
		}
		if frame = printable(line); o.crash != "" { // Go lists the innermost first
			break
		}
	}
	return frame
}

func printable(line string) string {
	runes := []rune(strings.Join(strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " "))
	if len(runes) > shownLength {
		return string(runes[:shownLength]) + "…"
	}
	return string(runes)
}

// logFile collects what all plugins print, up to logLimit. A log that cannot
// be written is dropped: it must not stop a study.
type logFile struct {
	mu      sync.Mutex
	path    string
	file    *os.File
	speaker *output
	written int
	echo    io.Writer
}

func (l *logFile) open(path string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.path = path
}

func (l *logFile) echoTo(w io.Writer) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.echo = w
}

func (l *logFile) write(from *output, chunk []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.echo != nil {
		_, _ = l.echo.Write(chunk)
	}
	if l.path == "" || l.written >= logLimit {
		return
	}
	if l.file == nil {
		file, err := os.Create(l.path)
		if err != nil {
			l.path = ""
			return
		}
		l.file = file
	}
	if l.speaker != from {
		l.speaker = from
		n, _ := fmt.Fprintf(l.file, "\n--- %s\n", from.label)
		l.written += n
	}
	_, _ = l.file.Write(chunk)
	if l.written += len(chunk); l.written >= logLimit {
		fmt.Fprintf(l.file, "\n--- the log stops at %d MiB\n", logLimit>>20)
	}
}

func (l *logFile) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file != nil {
		_ = l.file.Close()
	}
	l.path, l.file = "", nil
}
