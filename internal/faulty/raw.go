package faulty

import (
	"context"
	"os"
	"strconv"

	"github.com/hashicorp/go-plugin"

	"github.com/tailbench/tailbench/framework/wire"
)

func serveRaw(mode string) {
	handshake := wire.Handshake()
	switch mode {
	case "future":
		handshake.ProtocolVersion++
	case "no TLS":
		_ = os.Unsetenv("PLUGIN_CLIENT_CERT")
	}
	plugin.Serve(&plugin.ServeConfig{HandshakeConfig: handshake, Plugins: wire.Plugins(rawServer{mode: mode}), GRPCServer: plugin.DefaultGRPCServer})
}

// rawServer stands for a plugin written without the framework. It goes wrong on replicate 7.
type rawServer struct {
	wire.UnimplementedPluginServer
	mode string
}

func (r rawServer) Describe(context.Context, *wire.DescribeRequest) (*wire.DescribeResponse, error) {
	method := &wire.MethodInfo{Name: "raw"}
	switch r.mode {
	case "role":
		method.Role = 256
	case "estimand":
		method.Estimand = 2
	case "trait":
		method.Needs = 1024
	case "planned trait":
		method.Role = wire.Role_ROLE_SOURCE
	}
	return &wire.DescribeResponse{Methods: []*wire.MethodInfo{method}}, nil
}

func (r rawServer) Check(context.Context, *wire.CheckRequest) (*wire.CheckResponse, error) {
	if r.mode == "planned trait" {
		return &wire.CheckResponse{Plan: &wire.Plan{Gives: 256}}, nil
	}
	return &wire.CheckResponse{}, nil
}

func (r rawServer) Estimate(_ context.Context, req *wire.EstimateRequest) (*wire.EstimateResponse, error) {
	var reply wire.EstimateResponse
	for _, input := range req.GetTaskInputs() {
		beta := float64(req.GetInputs()[input].GetReplicate())
		switch {
		case beta != 7:
		case r.mode == "short":
			continue
		case r.mode == "ragged":
			reply.Columns = &wire.Columns{Patterns: []*wire.Estimate{{}}, Pattern: []uint32{0}}
		default:
			beta, _ = strconv.ParseFloat(r.mode, 64)
		}
		reply.Results = append(reply.Results, &wire.Estimate{Beta: beta})
	}
	return &reply, nil
}
