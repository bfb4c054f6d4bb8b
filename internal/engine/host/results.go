package host

import (
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// resultsFromWire reads a reply of either form, into the memory of spare where it fits.
func resultsFromWire(reply *wire.EstimateResponse, spare []Result) ([]Result, error) {
	if reply.GetColumns() != nil {
		return resultsFromColumns(reply.GetColumns(), spare)
	}
	results := slices.Grow(spare[:0], len(reply.GetResults()))
	for _, r := range reply.GetResults() {
		results = append(results, Result{Estimate: estimateFromWire(r), Time: time.Duration(r.GetNanos())})
	}
	return results, nil
}

var errRaggedColumns = status.Error(codes.Internal, "the columns of its results do not match")

// resultsFromColumns lets results of one pattern share their warnings and diagnostics.
func resultsFromColumns(c *wire.Columns, spare []Result) ([]Result, error) {
	patterns := make([]framework.Estimate, len(c.Patterns))
	for i, pattern := range c.Patterns {
		patterns[i] = estimateFromWire(pattern)
	}
	extraCount, numberCount := 0, 0
	for _, i := range c.Pattern {
		if int(i) >= len(patterns) {
			return nil, errRaggedColumns
		}
		p := &patterns[i]
		extraCount += len(p.Extras)
		if numberCount += 5 + len(p.Extras) + 4*(len(p.Quantiles)+len(p.Probabilities)); p.Xi.Given {
			numberCount += 4
		}
	}
	if len(c.Used) != len(c.Pattern) || len(c.Nanos) != len(c.Pattern) || len(c.Numbers) != numberCount {
		return nil, errRaggedColumns
	}
	results := slices.Grow(spare[:0], len(c.Pattern))[:len(c.Pattern)]
	extras, numbers := make([]framework.Extra, extraCount), c.Numbers
	next := func() (x float64) {
		x, numbers = numbers[0], numbers[1:]
		return x
	}
	for i := range results {
		r := &results[i]
		r.Estimate, r.Time, r.TimedOut = patterns[c.Pattern[i]], time.Duration(c.Nanos[i]), false
		r.Used, r.Beta, r.SE, r.Lower, r.Upper, r.Threshold = c.Used[i], next(), next(), next(), next(), next()
		if n := len(r.Extras); n > 0 {
			for j, extra := range r.Extras {
				extras[j] = framework.Extra{Name: extra.Name, Value: next()}
			}
			r.Extras, extras = extras[:n:n], extras[n:]
		}
		if r.Xi.Given {
			r.Xi.Value, r.Xi.SE, r.Xi.Lower, r.Xi.Upper = next(), next(), next(), next()
		}
		r.Quantiles, r.Probabilities = slices.Clone(r.Quantiles), slices.Clone(r.Probabilities)
		for j := range r.Quantiles {
			r.Quantiles[j] = framework.Quantile{Exceedance: next(), Size: next(), Lower: next(), Upper: next()}
		}
		for j := range r.Probabilities {
			r.Probabilities[j] = framework.TailProbability{Size: next(), Probability: next(), Lower: next(), Upper: next()}
		}
	}
	return results, nil
}
