package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// lines splits a stream at LF, CRLF or CR, in a buffer of fixed size.
type lines struct {
	from    io.Reader
	buffer  []byte
	unread  []byte // the end of what is in buffer
	ended   bool   // from has no more
	afterCR bool   // an LF that comes next ends no line
	number  int    // of the line last returned
	limit   int
}

func newLines(from io.Reader, limit int) (*lines, error) {
	l := &lines{from: from, buffer: make([]byte, limit+1), limit: limit}
	return l, l.fill()
}

// fill reads until the buffer is full, so that no result depends on how a pipe
// cuts the stream.
func (l *lines) fill() error {
	n := copy(l.buffer, l.unread)
	for n < len(l.buffer) && !l.ended {
		more, err := l.from.Read(l.buffer[n:])
		n += more
		if l.ended = errors.Is(err, io.EOF); err != nil && !l.ended {
			return err
		}
	}
	l.unread = l.buffer[:n]
	return nil
}

// next returns a line that is valid until the following call, or io.EOF.
func (l *lines) next() ([]byte, error) {
	for {
		if l.afterCR && len(l.unread) > 0 {
			l.unread, l.afterCR = bytes.TrimPrefix(l.unread, []byte("\n")), false
		}
		for i, b := range l.unread {
			if b <= '\r' && (b == '\n' || b == '\r') {
				line := l.unread[:i]
				l.unread, l.afterCR = l.unread[i+1:], b == '\r'
				l.number++
				return line, nil
			}
		}
		switch line := l.unread; {
		case len(line) > l.limit:
			return nil, placed{lineName(l.number + 1),
				fmt.Errorf("the line is longer than the limit of %s; put each observation on a line of its own", size(int64(l.limit)))}
		case l.ended && len(line) == 0:
			return nil, io.EOF
		case l.ended:
			l.unread = nil
			l.number++
			return line, nil
		}
		if err := l.fill(); err != nil {
			return nil, err
		}
	}
}

// preview returns the lines that are in the buffer, without using them up.
func (l *lines) preview() *lines {
	ahead := *l
	if end := bytes.LastIndexAny(l.unread, "\r\n"); !l.ended {
		ahead.unread, ahead.ended = l.unread[:end+1], true
	}
	return &ahead
}

// tallyWhole adds lines that hold nothing but digits straight to the tally, and
// to order unless that is nil. It stops before the first other line, and
// returns how many it took and their maximum.
func (l *lines) tallyWhole(into *tally, order *order) (taken int, largest uint64) {
	const exactDigits = 15
	text, start := l.unread, 0
	if l.afterCR && len(text) > 0 && text[0] == '\n' {
		start = 1
	}
	var x uint64
	for i := start; i < len(text); i++ {
		b := text[i]
		if digit := b - '0'; digit <= 9 {
			x = 10*x + uint64(digit)
			continue
		}
		if b != '\n' && b != '\r' || i == start || i-start > exactDigits {
			break
		}
		if b == '\r' && i+1 < len(text) && text[i+1] == '\n' {
			i++
		}
		if x < uint64(len(into.small)) {
			into.small[x]++
		} else {
			into.add(float64(x))
		}
		if order != nil {
			order.addWhole(x)
		}
		largest = max(largest, x)
		taken++
		start, x = i+1, 0
	}
	if start > 0 {
		l.unread, l.afterCR = text[start:], text[start-1] == '\r'
		l.number += taken
	}
	return taken, largest
}

func lineName(number int) string { return "line " + strconv.Itoa(number) }
