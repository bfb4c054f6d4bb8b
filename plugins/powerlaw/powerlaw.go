package powerlaw

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// PowerLaw is the estimator. Its zero value has the defaults.
type PowerLaw struct {
	Xmin     *float64 `param:"xmin" range:"(0,inf)" help:"where the tail starts; by default the value with the least Kolmogorov-Smirnov distance"`
	Discrete *bool    `param:"discrete" help:"use the likelihood of whole numbers; on when all values are whole"`
	GOF      int      `param:"gof" default:"0" range:"[0,1e9]" help:"synthetic samples for the goodness-of-fit p-value; 0 skips the test"`
}

// Describe implements [framework.Estimator].
func (PowerLaw) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "powerlaw", Version: "1", Help: "maximum likelihood above the best-fitting xmin (Clauset, Shalizi and Newman)"}
}

// Estimate implements [framework.Estimator].
func (p PowerLaw) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	var t tails
	t.load(sample)
	t.discrete = t.Whole()
	if p.Discrete != nil {
		if *p.Discrete && !t.discrete {
			return framework.Undefined("discrete=true needs whole numbers, and this sample has others"), nil
		}
		t.discrete = *p.Discrete
	}
	xmin := p.fixedXmin(t.discrete)
	best, found := t.closest(xmin)
	if !found {
		return framework.Undefined(whyNoFit(t.Sample, xmin)), nil
	}

	e := best.estimate(opts.Level)
	e.Extras = []framework.Extra{{Name: "distance", Value: best.distance}}
	var notes []string
	if p.GOF > 0 {
		test, err := goodnessOfFit(sample, best, xmin, p.GOF, opts)
		switch {
		case errors.Is(err, errTooManyDraws):
			return framework.OverLimit(err.Error()), nil
		case err != nil:
			notes = append(notes, "no p-value: "+err.Error())
		default:
			e.Extras = append(e.Extras, framework.Extra{Name: "p", Value: test.p()})
			notes = append(notes, test.String())
		}
	}
	if len(t.Values)-best.row < 3 {
		notes = append(notes, "the tail holds fewer than 3 different values, so its shape is unchecked")
	}
	e.Note = strings.Join(notes, "; ")
	if opts.Diagnose {
		e.Diagnostics = t.curves(best, opts.Level)
	}
	return e, nil
}

// fixedXmin returns 0 where xmin is to be searched for.
func (p PowerLaw) fixedXmin(discrete bool) float64 {
	switch {
	case p.Xmin == nil:
		return 0
	case discrete:
		return math.Ceil(*p.Xmin)
	}
	return *p.Xmin
}

func whyNoFit(positive framework.Sample, xmin float64) string {
	switch {
	case positive.N() < 2:
		return "fewer than 2 positive observations"
	case xmin > 0:
		return fmt.Sprintf("no observation lies above xmin = %g", xmin)
	}
	return "all positive observations are equal"
}

// estimate takes its standard error from Fisher's information, as if xmin were known.
func (f fit) estimate(level float64) framework.Estimate {
	e := framework.Normal(f.beta, 1/math.Sqrt(float64(f.used)*f.information), level)
	e.Threshold, e.Used = f.xmin, f.used
	return e
}
