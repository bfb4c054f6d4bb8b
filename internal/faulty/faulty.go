// Package faulty is a plugin for tests, which goes wrong on demand.
package faulty

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/tailbench/tailbench/framework"
)

// Plugin returns an estimator and a source, both called "faulty".
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "faulty", Estimators: []framework.Estimator{estimator{}}, Sources: []framework.Source{source{}}}
}

// Main is the program's main function. A mode picks a server that ignores the framework's rules.
func Main(mode string) {
	switch mode {
	case "":
		fmt.Println("a greeting before the handshake")
		framework.Serve(Plugin())
	case "idle":
		time.Sleep(time.Minute)
	default:
		serveRaw(mode)
	}
}

// Fault is a way to go wrong, on one sample in Every.
type Fault struct {
	Fault  string `param:"fault" default:"none"`
	Every  int64  `param:"every" default:"5"`
	Mostly bool   `param:"mostly" default:"false" help:"go wrong on all samples but those"`
	Trace  string `param:"trace" default:"" help:"a file that gets a line for each call, with the ids of the processes"`
	Pause  int64  `param:"pause" default:"0" help:"microseconds that each call takes"`
}

func (f Fault) strike(mark int64) (float64, error) {
	time.Sleep(time.Duration(f.Pause) * time.Microsecond)
	f.trace(os.Getpid())
	if (mark%f.Every == 0) == f.Mostly || f.Fault == "none" {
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
	case "negative":
		return -1, nil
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

// estimator's estimate is the number of distinct values, so a sound copy of it tells which samples must fail.
type estimator struct{ Fault }

func (estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "faulty", Version: "1", Help: "goes wrong on demand"}
}

func (f estimator) Estimate(s framework.Sample, _ framework.Options) (framework.Estimate, error) {
	beta, err := f.strike(int64(len(s.Values)))
	clear(s.Values) // no other estimator may notice
	return framework.Estimate{Beta: beta}, err
}

// source gives n distinct values, or up to 19 more.
type source struct{ Fault }

func (source) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "faulty", Version: "1", Help: "goes wrong on demand"}
}

func (source) Plan(int64) (framework.Plan, error) { return framework.Plan{}, nil }

func (f source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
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
