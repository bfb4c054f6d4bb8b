// Tailbench compares estimators of the tail index on simulated and real data.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
	"github.com/tailbench/tailbench/internal/version"
)

// The exit statuses besides 0.
const (
	statusCouldNotRun = 1
	statusBadUsage    = 2
	statusSomeFailed  = 3
	statusInterrupted = 130
)

// errSomeFailed ends a command that did its work, although some estimates failed.
var errSomeFailed = errors.New("failed")

func main() {
	builtins() // in a plugin's process, this is all that main does
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	app := &cli.App{
		Name:      "tailbench",
		HelpName:  "tailbench",
		Usage:     "compare estimators of the tail index β, where P(S > x) ≈ x^−β",
		Version:   version.String(),
		Reader:    stdin,
		Writer:    stdout,
		ErrWriter: stderr,
		Commands: []*cli.Command{
			runCommand(), estimateCommand(), sampleCommand(), reportCommand(), mergeCommand(), replayCommand(), pluginCommand(),
		},
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	args, err := prepareArguments(app, args)
	if err == nil {
		err = app.RunContext(ctx, append([]string{app.Name}, args...))
	}
	if err == nil {
		return 0
	}
	status := statusCouldNotRun
	switch {
	case ctx.Err() != nil:
		status = statusInterrupted
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
	case errors.Is(err, errSomeFailed):
		status = statusSomeFailed
	case usage.Is(err):
		status = statusBadUsage
	}
	prefix := "tailbench: "
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(stderr, prefix+table.Printable(line))
		prefix = ""
	}
	return status
}
