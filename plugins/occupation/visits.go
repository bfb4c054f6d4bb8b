package occupation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/trajectory"
)

// Visits is the source of a recorded path's return times to a set.
type Visits struct {
	File   framework.File `param:"file" help:"the recorded path, one state a row"`
	Set    string         `param:"set" help:"the closed interval LO:HI, or one state"`
	Column string         `param:"column" default:"" help:"column of the states, by name or number"`
	datafile.Dialect

	recording trajectory.Recording
}

// Describe implements [framework.Source].
func (*Visits) Describe() framework.SourceInfo {
	return framework.SourceInfo{
		Name:    "visits",
		Version: "1",
		Help:    "return times of a recorded path to a set",
		Gives:   trajectory.Gives,
	}
}

// Check implements [framework.Checker].
func (v *Visits) Check() error {
	_, err := parseSet(v.Set)
	return err
}

// Plan implements [framework.Source].
func (v *Visits) Plan(n int64) (framework.Plan, error) {
	path, set, err := v.load(n)
	if err != nil {
		return framework.Plan{}, err
	}
	visits := len(set.times(path))
	note := fmt.Sprintf("visits to the set %s: %d in %d steps", v.Set, visits, len(path)-1)
	if visits < 2 {
		note += fmt.Sprintf(", so there is no return time; the states lie between %g and %g", slices.Min(path), slices.Max(path))
	}
	return v.recording.Plan(note), nil
}

// Draw implements [framework.Source].
func (v *Visits) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	path, set, err := v.load(req.N)
	if err != nil {
		return framework.Drawn{}, err
	}
	times := set.times(path)
	drawn := framework.Drawn{Sample: trajectory.Sample(path, times, req)}
	if req.Diagnose {
		drawn.Diagnostics = []framework.Diagnostic{trajectory.Figure(path, set.low, set.high, times, "visits")}
	}
	return drawn, nil
}

// load returns the first n steps of the path, and the set.
func (v *Visits) load(n int64) ([]float64, interval, error) {
	set, err := parseSet(v.Set)
	if err != nil {
		return nil, set, err
	}
	path, err := v.recording.Steps(v.File, v.Column, v.Dialect, n)
	return path, set, err
}

// interval is a closed set of states.
type interval struct{ low, high float64 }

func parseSet(text string) (interval, error) {
	lowText, highText, twoEnds := strings.Cut(text, ":")
	if !twoEnds {
		highText = lowText
	}
	low, lowErr := strconv.ParseFloat(strings.TrimSpace(lowText), 64)
	high, highErr := strconv.ParseFloat(strings.TrimSpace(highText), 64)
	if lowErr != nil || highErr != nil || !(low <= high) || math.IsInf(low, 1) || math.IsInf(high, -1) {
		problem := fmt.Sprintf("must be LO:HI with LO ≤ HI, such as -1:1 or -inf:0, or one state such as 0; not %q", text)
		return interval{}, &framework.ParamError{Param: "set", Problem: problem}
	}
	return interval{low, high}, nil
}

// times returns when the path is in the set.
func (s interval) times(path []float64) []float64 {
	var times []float64
	for t, x := range path {
		if s.low <= x && x <= s.high {
			times = append(times, float64(t))
		}
	}
	return times
}
