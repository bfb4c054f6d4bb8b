package framework

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/tailbench/tailbench/framework/wire"
	"github.com/tailbench/tailbench/internal/procgroup"
	"github.com/tailbench/tailbench/internal/transport"
)

// Serve answers the host's calls until the host is done or gone. It is the
// whole of a plugin's main function. What the plugin prints goes to the
// study's log.
func Serve(p Plugin) {
	handshake := wire.Handshake()
	if os.Getenv(handshake.MagicCookieKey) != handshake.MagicCookieValue {
		fmt.Fprintf(os.Stderr, "This program is a tailbench plugin. Name it in a [[plugin]] table of a scenario file, or check it:\n\n\ttailbench plugin test %s\n", os.Args[0])
		os.Exit(2)
	}
	service, err := newServer(p)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	// go-plugin forwards output over gRPC, which loses the last words of a
	// plugin that crashes. The host reads the real pipes.
	stdout, stderr := os.Stdout, os.Stderr
	service.onFirstCall = func() { os.Stdout, os.Stderr = stdout, stderr }
	if os.Getenv(wire.LifelineEnv) != "" {
		endWithHost(os.Stdin)
	}
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: handshake,
		Plugins:         wire.Plugins(service),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: stderr}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, transport.ServerOptions()...)...)
		},
	})
}

// endWithHost arranges that the plugin and its children end once the host is gone, even by SIGKILL.
func endWithHost(lifeline io.Reader) {
	gone := make(chan os.Signal, 1)
	// A write to the dead host's pipes must not end the plugin before its children.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	// The system sends SIGHUP to a stopped process that loses its parent.
	signal.Notify(gone, syscall.SIGHUP)
	go func() {
		_, _ = io.Copy(io.Discard, lifeline)
		gone <- syscall.SIGHUP
	}()
	go func() {
		<-gone
		// A plugin that is just starting may make its socket during the first attempt.
		for range 2 {
			_ = os.RemoveAll(os.Getenv(plugin.EnvUnixSocketDir))
		}
		procgroup.KillOwn()
	}()
}
