// Package wire is the protocol between the host and its plugins, as defined in
// plugin.proto. A plugin written with package framework never needs it.
package wire

//go:generate go run github.com/bufbuild/buf/cmd/buf@v1.75.0 generate

import (
	"context"
	"math"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

const (
	// Version is the protocol's major version, which the handshake compares.
	Version = 1
	// Name is the name under which go-plugin dispenses the service.
	Name = "tailbench"
	// MaxMessage is protobuf's own limit. gRPC's default of 4 MiB is less than a large sample.
	MaxMessage = math.MaxInt32
	// Window is gRPC's flow-control window, large enough to send a batch without waiting.
	Window = 16 << 20
	// LifelineEnv is set to tell a plugin that it has a process group of its
	// own, and that its standard input closes when the host is gone.
	LifelineEnv = "TAILBENCH_LIFELINE"
)

// Handshake tells a plugin that a host started it. It is no security measure.
func Handshake() plugin.HandshakeConfig {
	return plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: "TAILBENCH_PLUGIN", MagicCookieValue: "tail-index"}
}

// Plugins returns the go-plugin set for either end. The host passes nil.
func Plugins(server PluginServer) plugin.PluginSet {
	return plugin.PluginSet{Name: binding{server: server}}
}

type binding struct {
	plugin.NetRPCUnsupportedPlugin
	server PluginServer
}

func (b binding) GRPCServer(_ *plugin.GRPCBroker, s *grpc.Server) error {
	RegisterPluginServer(s, b.server)
	return nil
}

func (binding) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return NewPluginClient(conn), nil
}
