package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/go-plugin"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// serveFaultyPlugin is the program faulty-plugin. Its argument picks a server that ignores the framework's rules.
func serveFaultyPlugin() {
	switch mode := strings.Join(os.Args[1:], " "); mode {
	case "":
		fmt.Println("a greeting before the handshake")
		framework.Serve(framework.Plugin{Name: "faulty", Estimators: []framework.Estimator{faultyEstimator{}}, Sources: []framework.Source{faultySource{}}})
	case "idle":
		time.Sleep(time.Minute)
	default:
		handshake := wire.Handshake()
		if mode == "future" {
			handshake.ProtocolVersion++
		}
		plugin.Serve(&plugin.ServeConfig{HandshakeConfig: handshake, Plugins: wire.Plugins(rawServer{mode: mode}), GRPCServer: plugin.DefaultGRPCServer})
	}
}

// Fault is a way to go wrong, on one sample in Every.
type Fault struct {
	Fault string `param:"fault" default:"none"`
	Every int64  `param:"every" default:"5"`
	Trace string `param:"trace" default:"" help:"a file that gets a line for each call, with the ids of the processes"`
	Pause int64  `param:"pause" default:"0" help:"microseconds that each call takes"`
}

func (f Fault) strike(mark int64) (float64, error) {
	time.Sleep(time.Duration(f.Pause) * time.Microsecond)
	f.trace(os.Getpid())
	if mark%f.Every != 0 || f.Fault == "none" {
		return float64(mark), nil
	}
	fmt.Println("about to", f.Fault)
	switch f.Fault {
	case "error":
		return 0, errors.New("no good")
	case "panic":
		panic("no good")
	case "crash":
		go func() { panic("in a goroutine") }()
	case "exit":
		os.Exit(7)
	case "nan":
		return math.NaN(), nil
	case "inf":
		return math.Inf(1), nil
	case "flood":
		for {
			fmt.Fprintln(os.Stderr, strings.Repeat("x", 1<<16))
			fmt.Println("about to flood")
			time.Sleep(time.Millisecond)
		}
	case "spawn", "spawn and hang", "spawn and freeze":
		grandchild := exec.Command(os.Args[0], "idle")
		grandchild.Stdout = os.Stdout
		if err := grandchild.Start(); err != nil {
			return 0, err
		}
		f.trace(grandchild.Process.Pid)
		if f.Fault == "spawn" {
			return float64(mark), nil
		}
	}
	if strings.HasSuffix(f.Fault, "freeze") {
		freeze()
	}
	time.Sleep(time.Hour)
	return 0, nil
}

func (f Fault) trace(pid int) {
	if f.Trace == "" {
		return
	}
	file, err := os.OpenFile(f.Trace, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		panic(err)
	}
	fmt.Fprintln(file, pid)
	_ = file.Close()
}

// faultyEstimator's estimate is the number of distinct values, so a sound copy of it tells which samples must fail.
type faultyEstimator struct{ Fault }

func (faultyEstimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "faulty", Version: "1", Help: "goes wrong on demand"}
}

func (f faultyEstimator) Estimate(s framework.Sample, _ framework.Options) (framework.Estimate, error) {
	beta, err := f.strike(int64(len(s.Values)))
	clear(s.Values) // no other estimator may notice
	return framework.Estimate{Beta: beta}, err
}

// faultySource gives n distinct values, or up to 19 more.
type faultySource struct{ Fault }

func (faultySource) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "faulty", Version: "1", Help: "goes wrong on demand"}
}

func (faultySource) Plan(int64) (framework.Plan, error) { return framework.Plan{}, nil }

func (f faultySource) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	size, err := f.strike(req.N + req.Rand.Int64N(20))
	if math.IsNaN(size) {
		return framework.Drawn{Sample: framework.Tabulate([]float64{size})}, nil
	}
	values := make([]float64, int(size))
	for i := range values {
		values[i] = float64(i) + 1.5
	}
	return framework.Drawn{Sample: framework.Tabulate(values)}, err
}

// rawServer stands for a plugin written without the framework. It goes wrong on replicate 7.
type rawServer struct {
	wire.UnimplementedPluginServer
	mode string
}

func (rawServer) Describe(context.Context, *wire.DescribeRequest) (*wire.DescribeResponse, error) {
	return &wire.DescribeResponse{Methods: []*wire.MethodInfo{{Name: "raw"}}}, nil
}

func (rawServer) Check(context.Context, *wire.CheckRequest) (*wire.CheckResponse, error) {
	return &wire.CheckResponse{}, nil
}

func (r rawServer) Estimate(_ context.Context, req *wire.EstimateRequest) (*wire.EstimateResponse, error) {
	var reply wire.EstimateResponse
	for _, input := range req.GetTaskInputs() {
		beta := float64(req.GetInputs()[input].GetReplicate())
		if beta == 7 && r.mode == "short" {
			continue
		} else if beta == 7 {
			beta, _ = strconv.ParseFloat(r.mode, 64)
		}
		reply.Results = append(reply.Results, &wire.Estimate{Beta: beta})
	}
	return &reply, nil
}
