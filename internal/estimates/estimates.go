// Package estimates defines what estimators said of a user's own data, which is
// all that its tables and its page may know.
package estimates

import (
	"math"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// Set is the estimates from one file.
type Set struct {
	Name      string  // of the data
	Level     float64 // of the intervals
	Questions framework.Questions
	Logs      Logs
	Notes     []string // how the data were read, and which estimators were left out
	Warnings  []string // on the data as a whole

	Parts      []Part // one for each group, or else one for all data
	Grouped    bool
	Comparison Comparison // of the groups

	Diagnostics []framework.Diagnostic // from the source that found a path's returns
}

// Logs is the scale of a file of logarithms. All else in a Set is about the sizes themselves.
type Logs struct {
	Base  float64   // 0 if the file holds sizes
	Above []float64 // Questions.Above as the user wrote them
}

// Size undoes the logarithm, to the last bit as the reader of the file does.
func (l Logs) Size(logarithm float64) float64 {
	if l.Base == math.E {
		return math.Exp(logarithm)
	}
	return math.Pow(l.Base, logarithm)
}

// Of returns the logarithm of a size.
func (l Logs) Of(size float64) float64 { return math.Log(size) / math.Log(l.Base) }

// Part is the estimates from one sample.
type Part struct {
	Group     string
	N         int64 // observations, or the steps of a path
	Chain     bool  // the observations are a path's return times
	Rows      []Row
	Lead      *Row     // the recommended estimator's, which gives the verdict; it may be nil, or none of Rows
	Clustered *Row     // likewise that of the specialist for series, if it finds that the extremes cluster: the others' intervals are then too narrow
	Warnings  []string // on all of Rows, beside their own
}

// Verdict returns the recommended estimator's verdict, if there is one.
func (p Part) Verdict() framework.Verdict {
	if p.Lead == nil {
		return ""
	}
	return p.Lead.Verdict
}

// Refuted reports whether the verdict says that the sample has no β.
func (p Part) Refuted() bool {
	v := p.Verdict()
	return v == framework.NoPowerTail || v == framework.CutOff || v == framework.MayBeTransient || v == framework.PositiveRecurrent && !p.Lead.OK()
}

// Main returns the row that stands for the part: the lead if it is among the
// rows, or else the first. It is nil if there are no rows.
func (p Part) Main() *Row {
	for i := range p.Rows {
		if &p.Rows[i] == p.Lead {
			return p.Lead
		}
	}
	if len(p.Rows) == 0 {
		return nil
	}
	return &p.Rows[0]
}

// Row is one estimator's answer. Its Xi, Quantiles and Probabilities are filled
// in from β where the estimator gave none of its own.
type Row struct {
	framework.Estimate

	Method   string
	Params   framework.Params // as the user gave them
	Estimand framework.Estimand
	Named    bool             // by the user, who then also sees its extra figures
	Slope    framework.Series // its power law, laid on the lead's survival function; only with diagnostics
}

// Name returns the estimator as -m takes it.
func (r Row) Name() string {
	if len(r.Params) == 0 {
		return r.Method
	}
	return r.Method + ":" + strings.ReplaceAll(r.Params.String(), ";", ",")
}

// OK reports whether the row has an estimate of β.
func (r Row) OK() bool { return r.Status == framework.StatusOK }

// Survival returns the diagnostic "survival", and the data's points in it.
func (r *Row) Survival() (d framework.Diagnostic, data framework.Series, ok bool) {
	if r == nil {
		return d, data, false
	}
	for _, d := range r.Diagnostics {
		for _, s := range d.Series {
			if d.Name == "survival" && s.Style == framework.Points && len(s.X) > 0 {
				return d, s, true
			}
		}
	}
	return d, data, false
}

// Comparison is a test of whether the groups have one β.
type Comparison struct {
	Estimator string
	Groups    int     // that it compares; there is no test with fewer than 2
	Q, P      float64 // Cochran's statistic, and its p-value
	Common    float64 // the β that fits them all best
	CautiousP float64 // the p-value with the errors that the intervals imply, which may allow for bias
}

// Failed returns the names of the estimators that failed.
func (s *Set) Failed() (names []string) {
	seen := map[string]bool{}
	for _, p := range s.Parts {
		for _, r := range p.Rows {
			if r.Status == framework.StatusFailed && !seen[r.Name()] {
				names, seen[r.Name()] = append(names, r.Name()), true
			}
		}
	}
	return names
}
