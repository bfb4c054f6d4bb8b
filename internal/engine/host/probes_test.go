package host

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/faulty"
)

// probes is the faulty plugin, with methods that show what travels.
func probes() framework.Plugin {
	p := faulty.Plugin()
	for _, info := range []framework.EstimatorInfo{
		{Name: "plain"},
		{Name: "needs-path", Needs: framework.Path},
		{Name: "uses-all", Uses: framework.Path | framework.VisitTimes | framework.TimeOrder, CurveNeeds: framework.Path},
		{Name: "curve", CurveNeeds: framework.VisitTimes},
		{Name: "censored", Handles: framework.Censored},
		{Name: "any-form", Handles: framework.IncompleteForms, Specialist: true},
		{Name: "sharing", Handles: framework.IncompleteForms, SharesSample: true},
	} {
		p.Estimators = append(p.Estimators, witness{info: info})
	}
	p.Estimators, p.Sources = append(p.Estimators, talkative{}), append(p.Sources, rich{})
	return p
}

// witness tells in its note what it was sent. Its β counts the estimates that have shared its memo.
type witness struct{ info framework.EstimatorInfo }

func (w witness) Describe() framework.EstimatorInfo { return w.info }

func (w witness) Estimate(s framework.Sample, opts framework.Options) (framework.Estimate, error) {
	count := framework.Memoize(opts.Memo, func() *float64 { return new(0.0) })
	*count++
	e := framework.Estimate{Beta: *count, Note: fmt.Sprint(s.Values)}
	if s.Chain != nil {
		e.Note += fmt.Sprint(" times", s.Chain.Times, " path", s.Chain.Path, " series", s.Series)
	}
	if s.Incomplete != nil {
		e.Note += fmt.Sprint(*s.Incomplete)
	}
	if !w.info.SharesSample { // no other estimator may notice
		clear(s.Values)
		clear(s.Series)
		if s.Incomplete != nil {
			clear(s.Incomplete.Censored)
			clear(s.Incomplete.Upper)
		}
	}
	return e, nil
}

// talkative gives the answer that the size of its sample picks.
type talkative struct {
	K int `param:"k" default:"1"`
}

func (t talkative) Check() error {
	if t.K == 13 {
		return &framework.ParamError{Param: "k", Problem: "is unlucky"}
	}
	return nil
}

func (talkative) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "talkative"}
}

func (talkative) Estimate(s framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return answerFor(len(s.Values), opts), nil
}

// answerFor sets a part of the estimate for each bit of n.
func answerFor(n int, opts framework.Options) framework.Estimate {
	x := float64(n)
	e := framework.Estimate{Beta: x, SE: x + 1, Lower: x - 2, Upper: x + 3, Threshold: x + 4, Used: int64(n), Extras: []framework.Extra{{Name: "k", Value: x}}}
	for bit, set := range []func(){
		func() { e = framework.Undefined("ξ ≤ 0") },
		func() { e.Xi = framework.Xi{Given: true, Value: 2 - x, SE: x, Lower: -x, Upper: 3} },
		func() { e.Verdict = framework.CutOff },
		func() { e.Warnings = []string{"Few values.", fmt.Sprint(n % 3)} },
		func() { e.Extras = []framework.Extra{{Name: fmt.Sprint(n % 3), Value: -x}} },
		func() {
			for _, p := range opts.Questions.Exceedance {
				e.Quantiles = append(e.Quantiles, framework.Quantile{Exceedance: p, Size: x / p, Lower: x, Upper: 2 * x / p})
			}
			for _, size := range opts.Questions.Above {
				e.Probabilities = append(e.Probabilities, framework.TailProbability{Size: size, Probability: x / size, Upper: 1})
			}
		},
	} {
		if n>>bit&1 == 1 {
			set()
		}
	}
	if opts.Diagnose {
		e.Diagnostics = []framework.Diagnostic{{Name: "curve", Series: []framework.Series{{X: []float64{1}, Y: []float64{x}}}}}
	}
	return e
}

// rich gives every list, asked for or not, and forms that it does not declare.
type rich struct {
	Capped bool `param:"capped" default:"false"`
	Once   bool `param:"once" default:"false"`
}

func (rich) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "rich", Gives: framework.VisitTimes | framework.Path | framework.TimeOrder}
}

func (r rich) Plan(int64) (framework.Plan, error) { return framework.Plan{Once: r.Once}, nil }

func (r rich) Quantile(n int64, exceedance float64) (float64, error) {
	if r.Capped {
		return 0, errors.New("a capped law has none")
	}
	return float64(n) / exceedance, nil
}

func (r rich) Draw(framework.DrawRequest) (framework.Drawn, error) {
	series := []float64{2, 1}
	s := framework.Tabulate(slices.Clone(series))
	s.Series, s.Chain = series, &framework.Chain{Horizon: 3, Visits: 3, Times: []float64{0, 2, 3}, Path: []float64{0, 1, 0, 0}}
	if r.Capped {
		s.Incomplete = &framework.Incomplete{Cap: 2}
	}
	return framework.Drawn{Sample: s}, nil
}
