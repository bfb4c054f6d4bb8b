package splitchain

import (
	"cmp"
	"fmt"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/trajectory"
)

// maxSteps bounds the memory of a simulated path, which is held whole: 400 MB.
const maxSteps = 50_000_000

// Source gives the gaps between the regenerations of a simulated or recorded
// path on the real line. [framework.Configure] sets its defaults.
type Source struct {
	Kernel string  `param:"kernel" default:"gaussian" words:"gaussian,laplace,student,threshold" help:"the simulated chain, which starts at 0"`
	Sigma  float64 `param:"sigma" default:"1" range:"[1e-100,1e100]" help:"scale of a simulated step"`
	DF     float64 `param:"df" default:"3" range:"(1,1e6]" help:"degrees of freedom of the student kernel; β = 1 − 1/min(df, 2)"`
	A      float64 `param:"a" default:"0.5" range:"[-1000,1000]" help:"the threshold kernel steps from a·x while |x| ≤ band"`
	Band   float64 `param:"band" default:"1" range:"[0,1e100]" help:"half-width of the threshold kernel's band"`

	Center    framework.NumberOrWord `param:"center" default:"median" range:"[-1e300,1e300]" words:"median,mean" help:"middle of the small set"`
	Epsilon   framework.NumberOrWord `param:"epsilon" default:"auto" range:"(0,1e300]" words:"auto" help:"half-width of the small set; auto maximises the expected number of regenerations"`
	Density   string                 `param:"density" default:"auto" words:"auto,known,estimated" help:"the transition density: the kernel's, or a Nadaraya-Watson estimate; auto estimates it for a file alone"`
	Bandwidth float64                `param:"bandwidth" default:"1" range:"[0.1,10]" help:"multiplies the bandwidth of the estimated density"`

	File   *framework.File `param:"file" help:"a recorded path, one state a row, in place of a simulated one"`
	Column string          `param:"column" default:"" help:"column of the states, by name or number"`
	datafile.Dialect

	recording trajectory.Recording
}

// Describe implements [framework.Source].
func (*Source) Describe() framework.SourceInfo {
	return framework.SourceInfo{
		Name:    "splitchain",
		Version: "1",
		Help:    "gaps between the regenerations of a path on the real line, by Nummelin splitting",
		Gives:   trajectory.Gives,
	}
}

// Check implements [framework.Checker].
func (s *Source) Check() error {
	switch {
	case s.File != nil && s.Density == "known":
		return &framework.ParamError{Param: "density", Problem: `cannot be "known" for a recorded path; leave it out`}
	case s.File != nil && s.Kernel != "gaussian":
		return &framework.ParamError{Param: "kernel", Problem: "simulates a path; give kernel or file, not both"}
	case s.File == nil && s.Column != "":
		return &framework.ParamError{Param: "column", Problem: "needs a file"}
	}
	return nil
}

// Plan implements [framework.Source].
func (s *Source) Plan(n int64) (framework.Plan, error) {
	if s.File == nil {
		return framework.Plan{Beta: s.kernel().beta, Notes: s.unused()}, checkSteps(n)
	}
	path, err := s.recorded(n)
	if err != nil {
		return framework.Plan{}, err
	}
	set, err := s.smallSet(path)
	if err != nil {
		return framework.Plan{}, err
	}
	note := fmt.Sprintf("split chain with an estimated density: the small set %.6g ± %.3g gives about %.0f regenerations in %d steps",
		set.center, set.epsilon, set.expected(path), len(path)-1)
	return s.recording.Plan(note), nil
}

// unused names parameters that were changed to no effect. They are no error,
// since a sweep over kernels or densities crosses them with all the others.
func (s *Source) unused() (notes []string) {
	if s.Kernel != "student" && s.DF != 3 {
		notes = append(notes, `df has no effect unless kernel = "student"`)
	}
	if s.Kernel != "threshold" && (s.A != 0.5 || s.Band != 1) {
		notes = append(notes, `a and band have no effect unless kernel = "threshold"`)
	}
	if s.Density != "estimated" && s.Bandwidth != 1 {
		notes = append(notes, `bandwidth has no effect unless density = "estimated"`)
	}
	return notes
}

func checkSteps(n int64) error {
	if n > maxSteps {
		return fmt.Errorf("splitchain holds its path in memory, so n is at most %d, not %d", maxSteps, n)
	}
	return nil
}

// Draw implements [framework.Source].
func (s *Source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	path, err := s.path(req)
	if err != nil {
		return framework.Drawn{}, err
	}
	set, err := s.smallSet(path)
	if err != nil {
		return framework.Drawn{}, err
	}
	times := set.regenerate(path, req.Rand)
	drawn := framework.Drawn{Sample: trajectory.Sample(path, times, req)}
	if req.Diagnose {
		drawn.Diagnostics = []framework.Diagnostic{
			trajectory.Figure(path, set.center-set.epsilon, set.center+set.epsilon, times, "regenerations"),
			set.figure(path),
		}
	}
	return drawn, nil
}

func (s *Source) path(req framework.DrawRequest) ([]float64, error) {
	if s.File != nil {
		return s.recorded(req.N)
	}
	if err := checkSteps(req.N); err != nil {
		return nil, err
	}
	return s.kernel().walk(max(req.N, 1), req.Rand), nil
}

func (s *Source) smallSet(path []float64) (smallSet, error) {
	set := smallSet{center: s.Center.Number, epsilon: s.Epsilon.Number}
	switch s.Center.Word {
	case "median":
		set.center = median(path)
	case "mean":
		set.center = mean(path)
	}
	if s.File == nil && s.Density != "estimated" {
		set.density = s.kernel().around(set.center)
	} else {
		near := survey(path, set.center)
		if s.File != nil && near.onLattice {
			return set, s.noDensity(fmt.Sprintf("the path keeps to a few states near %g", set.center))
		}
		// A simulated path stands still only where its steps are lost in rounding.
		near.scale = cmp.Or(near.scale, s.Sigma)
		set.density = estimateDensity(path, near, s.Bandwidth, set.epsilon)
	}
	if s.Epsilon.Word != "" {
		set.epsilon = set.bestEpsilon(path)
	}
	return set, nil
}
