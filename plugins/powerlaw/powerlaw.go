package powerlaw

import (
	"cmp"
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
	Compare  bool     `param:"compare" default:"false" help:"give likelihood ratios against the lognormal, exponential, stretched exponential and cut-off laws"`
}

// searchInflation is how much the search for xmin adds to the standard error: it
// brings the coverage of 95% intervals on Pareto and Zeta samples from about 91% to 95%.
// It is ours, and so applies only to incomplete samples, for which no interval is published.
const searchInflation = 1.2

// Describe implements [framework.Estimator].
func (PowerLaw) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "powerlaw", Version: "1", Help: "maximum likelihood above the best-fitting xmin (Clauset, Shalizi and Newman)",
		Handles: framework.IncompleteForms, SharesSample: true,
	}
}

// Check implements [framework.Checker]. It repeats for callers in Go what the host reads from the tags.
func (p PowerLaw) Check() error {
	switch {
	case p.Xmin != nil && !(*p.Xmin > 0):
		return &framework.ParamError{Param: "xmin", Problem: "must be positive"}
	case p.GOF < 0:
		return &framework.ParamError{Param: "gof", Problem: "must not be negative"}
	}
	return nil
}

// Estimate implements [framework.Estimator]. A Level of 0 means 0.95, and a nil Rand a fixed seed.
func (p PowerLaw) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	if err := p.Check(); err != nil {
		return framework.Estimate{}, err
	}
	opts.Level = cmp.Or(opts.Level, 0.95)
	var t tails
	t.load(sample)
	whole := t.whole()
	if p.Discrete != nil && *p.Discrete && !whole {
		return framework.Undefined("discrete=true needs whole numbers, and this sample has others"), nil
	}
	t.discrete = whole && (p.Discrete == nil || *p.Discrete)
	xmin := p.fixedXmin(t.discrete)
	var best, other fit
	var found bool
	if whole && t.binned() && p.Discrete == nil {
		best, other, found = t.readBins(p.fixedXmin(false))
	} else {
		best, found = t.closest(xmin)
	}
	if !found {
		return framework.Undefined(t.whyNoFit(xmin)), nil
	}

	if t.incomplete != nil && xmin == 0 {
		best.information /= searchInflation * searchInflation
		other.information /= searchInflation * searchInflation
	}
	e := best.estimate(opts.Level)
	var notes []string
	if t.binned() && best.discrete && p.Discrete == nil {
		notes = append(notes, "the bins are taken to hold whole numbers, which fits them clearly better")
	} else if rival := other.estimate(opts.Level); other.beta > 0 && math.Abs(rival.Beta-e.Beta) > e.SE/4 {
		e.Lower, e.Upper = min(e.Lower, rival.Lower), max(e.Upper, rival.Upper)
		notes = append(notes, fmt.Sprintf("if the bins hold whole numbers, β is %.3g; the interval allows for both, and discrete=true or false decides", rival.Beta))
	}
	e.Extras = []framework.Extra{{Name: "distance", Value: best.distance}}
	if t.incomplete != nil && (p.GOF > 0 || p.Compare) {
		p.GOF, p.Compare, notes = 0, false, append(notes, "gof and compare need exact values without a ceiling, and are left out")
	}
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
	} else if p.Compare {
		ratios := t.compare(best)
		e.Extras, notes = append(e.Extras, ratios.extras()...), append(notes, ratios.String())
	}
	e.Note = strings.Join(notes, "; ")
	if opts.Questions != nil && sample.Forms()&framework.Truncated == 0 {
		tail := best.farTail(sample, e.SE)
		e.Quantiles, e.Probabilities = tail.Answer(sample, *opts.Questions, opts.Level)
		if whole && t.binned() && p.Discrete == nil && !best.discrete {
			allowForWholeNumbers(&e, tail, sample, opts)
		}
	}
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

func (t *tails) whyNoFit(xmin float64) string {
	switch {
	case t.N() < 2:
		return "fewer than 2 positive observations"
	case xmin > 0 && t.CountAbove(xmin) == 0:
		return fmt.Sprintf("no observation lies above xmin = %g", xmin)
	case len(t.Values) > 1 || xmin > 0:
		return "no positive β fits: too few values are exact, or they do not thin out toward the ceiling"
	}
	return "all positive observations are equal"
}

// estimate takes its standard error from Fisher's information, as if xmin were known.
func (f fit) estimate(level float64) framework.Estimate {
	e := framework.Normal(f.beta, 1/math.Sqrt(float64(f.used)*f.information), level)
	e.Lower, e.Threshold, e.Used = max(0, e.Lower), f.xmin, f.used
	return e
}
