package framework

import (
	"slices"
	"time"

	"github.com/tailbench/tailbench/framework/wire"
)

// timedEstimate is an estimate with its job, and the time that it took.
type timedEstimate struct {
	Estimate
	job     int
	elapsed time.Duration
}

// columnWriter packs estimates into wire.Columns.
type columnWriter struct {
	columns  *wire.Columns
	previous uint32   // the pattern of the last estimate
	ofJob    []uint32 // and of each job's last
}

func newColumnWriter(jobs, tasks int) *columnWriter {
	const usualNumbers = 10
	return &columnWriter{ofJob: make([]uint32, max(1, jobs)), columns: &wire.Columns{
		Pattern: make([]uint32, 0, tasks), Used: make([]int64, 0, tasks), Nanos: make([]int64, 0, tasks), Numbers: make([]float64, 0, usualNumbers*tasks),
	}}
}

func (w *columnWriter) add(e *timedEstimate) {
	c, pattern := w.columns, w.ofJob[e.job]
	switch {
	case len(c.Patterns) > 0 && fits(&e.Estimate, c.Patterns[pattern]):
	case len(c.Patterns) > 0 && fits(&e.Estimate, c.Patterns[w.previous]):
		pattern = w.previous
	default:
		pattern, c.Patterns = uint32(len(c.Patterns)), append(c.Patterns, estimateToWire(e.Estimate, 0))
	}
	w.previous, w.ofJob[e.job] = pattern, pattern
	c.Pattern, c.Used, c.Nanos = append(c.Pattern, pattern), append(c.Used, e.Used), append(c.Nanos, int64(e.elapsed))
	numbers := c.Numbers
	numbers = append(numbers, e.Beta, e.SE, e.Lower, e.Upper, e.Threshold)
	for _, extra := range e.Extras {
		numbers = append(numbers, extra.Value)
	}
	if e.Xi.Given {
		numbers = append(numbers, e.Xi.Value, e.Xi.SE, e.Xi.Lower, e.Xi.Upper)
	}
	for _, q := range e.Quantiles {
		numbers = append(numbers, q.Exceedance, q.Size, q.Lower, q.Upper)
	}
	for _, p := range e.Probabilities {
		numbers = append(numbers, p.Size, p.Probability, p.Lower, p.Upper)
	}
	c.Numbers = numbers
}

// fits reports whether an estimate differs from a pattern in its numbers alone.
func fits(e *Estimate, pattern *wire.Estimate) bool {
	return uint32(e.Status) == pattern.Status && e.Note == pattern.Note && e.OverLimit == pattern.OverLimit &&
		e.Xi.Given == (pattern.Xi != nil) && string(e.Verdict) == pattern.Verdict && slices.Equal(e.Warnings, pattern.Warnings) &&
		len(e.Quantiles) == len(pattern.Quantiles) && len(e.Probabilities) == len(pattern.Probabilities) &&
		len(e.Diagnostics) == 0 && len(pattern.Diagnostics) == 0 &&
		slices.EqualFunc(e.Extras, pattern.Extras, func(a Extra, b *wire.Extra) bool { return a.Name == b.Name })
}
