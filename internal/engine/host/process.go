package host

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tailbench/tailbench/framework/wire"
	"github.com/tailbench/tailbench/internal/transport"
)

const (
	firstStartTimeout = 15 * time.Second // a program that may be no plugin must not keep the user waiting
	startTimeout      = 5 * time.Minute  // a known plugin on a busy cluster, or `go run` with its compiler
	describeTimeout   = 30 * time.Second
)

// process is a running plugin.
type process struct {
	*child
	program *Program
	client  *plugin.Client
	rpc     wire.PluginClient
	scratch scratch
}

func (h *Host) start(ctx context.Context, program *Program) (*process, error) {
	root, err := h.scratchRoot()
	if err != nil {
		return nil, err
	}
	secure := h.mutualTLS && !program.lacksTLS.Load()
	p := &process{program: program, child: &child{output: &output{label: program.String(), log: &h.log, own: program.files[1:]}}}
	timeLimit := firstStartTimeout
	if program.shown == nil || program.script || program.started.Load() || isGoCommand(program.command[0]) {
		timeLimit = startTimeout
	}
	launch, cancel := context.WithCancel(ctx)
	defer cancel()
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          wire.Plugins(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		StartTimeout:     timeLimit,
		SyncStdout:       p.output,
		SyncStderr:       p.output,
		AutoMTLS:         secure,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: root},
		GRPCDialOptions:  transport.DialOptions(),
		RunnerFunc: func(_ hclog.Logger, spec *exec.Cmd, made string) (runner.Runner, error) {
			p.scratch = claimScratch(made)
			p.cmd = exec.Command(program.command[0], program.command[1:]...)
			p.cmd.Dir = program.dir
			p.cmd.Env = append(spec.Environ(), wire.LifelineEnv+"=1", "TMPDIR="+p.scratch.path, plugin.EnvUnixSocketDir+"="+p.scratch.path)
			if program.shown == nil {
				// The workers fill the processors already; idle threads only wake each other.
				p.cmd.Env = append(p.cmd.Env, "GOMAXPROCS=1")
			}
			return interruptible{p.child, launch, ctx}, nil
		},
	})
	began := time.Now()
	err = p.connect()
	if secure && p.version.Load() != 0 && !p.certified.Load() {
		// The protocol does not require TLS, and a plugin written without go-plugin may lack it.
		p.stop()
		program.lacksTLS.Store(true)
		return h.start(ctx, program)
	}
	if err != nil {
		p.stop()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, p.startError(err, time.Since(began) >= timeLimit)
	}
	program.started.Store(true)
	return p, nil
}

// interruptible kills a child whose launch is interrupted, which go-plugin cannot do.
type interruptible struct {
	*child
	launch, run context.Context
}

func (r interruptible) Start(ctx context.Context) error {
	if err := r.child.Start(ctx); err != nil {
		return err
	}
	context.AfterFunc(r.launch, func() {
		if r.run.Err() != nil {
			_ = r.Kill(r.run)
		}
	})
	return nil
}

func (p *process) connect() error {
	protocol, err := p.client.Client()
	if err != nil {
		return err
	}
	service, err := protocol.Dispense(wire.Name)
	if err == nil {
		p.rpc = service.(wire.PluginClient)
	}
	return err
}

func (p *process) startError(err error, timedOut bool) error {
	const cure = "A plugin's main function calls framework.Serve; for a JSON-lines program write script = [...] in place of command"
	version := p.version.Load()
	switch {
	case errors.Is(err, syscall.ENOEXEC):
		return fmt.Errorf("%s is not a program for %s/%s; build it for this system, or put a script's interpreter first", p.program, runtime.GOOS, runtime.GOARCH)
	case p.exited == nil:
		return fmt.Errorf("%s cannot be started: %w", p.program, err)
	case version > wire.Version:
		return fmt.Errorf("%s speaks protocol version %d, and this tailbench speaks version %d; upgrade tailbench, or rebuild the plugin against this release", p.program, version, wire.Version)
	case version != 0:
		return fmt.Errorf("%s cannot be reached (%w); rebuild it against this release of tailbench%s", p.program, err, p.output.lastLines())
	case timedOut:
		return fmt.Errorf("%s is not a tailbench plugin, or hangs at its start: it gave no handshake%s. %s", p.program, p.output.lastLines(), cure)
	}
	return fmt.Errorf("%s is not a tailbench plugin, or fails at its start: it %s without a handshake%s. %s", p.program, p.ending(), p.output.lastLines(), cure)
}

func (p *process) ending() string {
	if p.alive() {
		return "stopped"
	}
	if code := p.cmd.ProcessState.ExitCode(); code >= 0 {
		return fmt.Sprintf("exited with status %d", code)
	}
	return fmt.Sprintf("was ended (%s)", p.cmd.ProcessState)
}

func (p *process) stop() {
	p.end()
	p.client.Kill()
	p.scratch.remove()
}

// fault is a call that a process did not answer properly.
type fault struct {
	cause    string
	timedOut bool
}

func (f *fault) Error() string { return f.cause }

// call makes one call. On any error the process is stopped, and the error is a *fault unless ctx ended.
func (p *process) call(ctx context.Context, timeLimit time.Duration, rpc func(context.Context, wire.PluginClient) error) error {
	limited, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	err := rpc(limited, p.rpc)
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		p.stop()
		return ctx.Err()
	}
	f := &fault{cause: "the plugin broke the protocol: " + status.Convert(err).Message()}
	switch code := status.Code(err); {
	case code == codes.DeadlineExceeded || limited.Err() != nil:
		f.cause, f.timedOut = "timed out: the plugin is frozen or hangs", true
	case code == codes.Unavailable && p.exitsWithin(2*time.Second):
		f.cause = "the plugin " + p.ending()
	case code == codes.ResourceExhausted:
		f.cause = "the sample is too large to send: one message holds at most 2 GiB"
	}
	p.stop()
	f.cause += p.output.lastLines()
	return f
}

// ask makes a call that is no part of a batch, where a fault is an error.
func (h *Host) ask(ctx context.Context, program *Program, timeLimit time.Duration, rpc func(context.Context, wire.PluginClient) error) error {
	p, err := h.borrow(ctx, program, true)
	if err != nil {
		return err
	}
	if err := p.call(ctx, timeLimit, rpc); err != nil {
		h.giveBack(program, nil)
		return fmt.Errorf("%s: %w", program, err)
	}
	h.giveBack(program, p)
	return nil
}
