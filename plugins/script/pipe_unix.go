//go:build unix

package script

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// hasInput reports whether a read from the pipe would return at once.
func hasInput(pipe *os.File) bool {
	conn, err := pipe.SyscallConn()
	if err != nil {
		return false
	}
	var polled [1]unix.PollFd
	err = conn.Control(func(fd uintptr) {
		polled[0] = unix.PollFd{Fd: int32(fd), Events: unix.POLLIN}
		for {
			if _, err := unix.Poll(polled[:], 0); !errors.Is(err, unix.EINTR) {
				return
			}
		}
	})
	return err == nil && polled[0].Revents&unix.POLLIN != 0
}

// sleep avoids time.Sleep, which takes a millisecond however little is asked.
func sleep(d time.Duration) {
	timeout := unix.NsecToTimeval(d.Nanoseconds())
	_, _ = unix.Select(0, nil, nil, nil, &timeout) // waking early does no harm
}
