//go:build !unix

package script

import (
	"os"
	"time"
)

// hasInput cannot tell on Windows, where a look into a pipe waits for the
// script's own read. A second line is then noticed once it arrives together
// with a reply.
func hasInput(*os.File) bool { return false }

func sleep(d time.Duration) { time.Sleep(d) }
