package host

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tailbench/tailbench/internal/procgroup"
)

// child is go-plugin's runner for one process. Its own runner waits for the
// pipes to close, and so blocks on a frozen plugin or a grandchild.
type child struct {
	cmd    *exec.Cmd
	group  *procgroup.Group
	output *output

	handshake *io.PipeReader
	version   atomic.Int64 // of the protocol, from the handshake
	certified atomic.Bool  // the handshake holds a TLS certificate
	pipes     []*os.File   // our ends; closing the first tells the plugin that the host is gone
	draining  sync.WaitGroup
	exited    chan struct{} // nil until started
}

func (c *child) Start(context.Context) error {
	var theirs [3]*os.File
	for i := range theirs {
		ours, their, err := os.Pipe()
		if err != nil {
			return err
		}
		if i == 0 {
			ours, their = their, ours
		}
		defer their.Close() //nolint:errcheck // the child holds its own copy
		c.pipes, theirs[i] = append(c.pipes, ours), their
	}
	c.cmd.Stdin, c.cmd.Stdout, c.cmd.Stderr = theirs[0], theirs[1], theirs[2]
	group, err := procgroup.Start(c.cmd)
	if err != nil {
		return err
	}
	c.group, c.exited = group, make(chan struct{})
	go func() {
		_ = c.cmd.Wait() // the status is read from ProcessState
		c.group.Kill()
		close(c.exited)
	}()
	var handshake *io.PipeWriter
	c.handshake, handshake = io.Pipe()
	c.draining.Go(func() { c.readStdout(c.pipes[1], handshake) })
	c.draining.Go(func() { _, _ = io.Copy(c.output, c.pipes[2]) })
	return nil
}

// readStdout gives go-plugin the handshake line alone, so a plugin may print before it.
func (c *child) readStdout(pipe io.Reader, handshake *io.PipeWriter) {
	reader := bufio.NewReader(pipe)
	for {
		line, err := reader.ReadSlice('\n')
		if version, certified, ok := parseHandshake(string(line)); ok {
			c.version.Store(version)
			c.certified.Store(certified)
			_, _ = handshake.Write(line)
			break
		}
		if len(line) > 0 {
			_, _ = c.output.Write(line)
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			break
		}
	}
	_ = handshake.Close()
	_, _ = io.Copy(c.output, reader)
}

// parseHandshake reads go-plugin's line "CORE|VERSION|NETWORK|ADDRESS|PROTOCOL|CERTIFICATE", whose last two are optional.
func parseHandshake(line string) (version int64, certified, ok bool) {
	fields := strings.Split(strings.TrimSpace(line), "|")
	if len(fields) < 4 || fields[2] != "unix" && fields[2] != "tcp" {
		return 0, false, false
	}
	version, err := strconv.ParseInt(fields[1], 10, 64)
	return version, len(fields) > 5 && fields[5] != "", err == nil
}

// exitsWithin reports whether the process has ended, or ends soon.
func (c *child) exitsWithin(wait time.Duration) bool {
	select {
	case <-c.exited:
		return true
	case <-time.After(wait):
		return false
	}
}

func (c *child) alive() bool {
	select {
	case <-c.exited:
		return false
	default:
		return c.exited != nil
	}
}

// end kills the process and its children, and reads what they left in the pipes.
func (c *child) end() {
	if c.alive() {
		c.group.Kill()
		c.exitsWithin(2 * time.Second)
	}
	// A grandchild that left the group may hold the pipes open.
	closePipes := func() {
		for _, pipe := range c.pipes {
			_ = pipe.Close()
		}
		if c.handshake != nil {
			_ = c.handshake.Close()
		}
	}
	deadline := time.AfterFunc(time.Second, closePipes)
	c.draining.Wait()
	deadline.Stop()
	closePipes()
}

func (c *child) Kill(context.Context) error {
	if c.alive() {
		c.group.Kill()
	}
	return nil
}

func (c *child) Wait(context.Context) error {
	<-c.exited
	return nil
}

func (c *child) Stdout() io.ReadCloser           { return c.handshake }
func (c *child) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (c *child) Name() string                    { return c.cmd.Path }
func (c *child) ID() string                      { return c.cmd.Path }
func (c *child) Diagnose(context.Context) string { return "" }

func (c *child) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

func (c *child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
