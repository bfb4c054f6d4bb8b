// Package blend turns the candidate fits of a sample into one answer. A small
// network sees how the fits agree and how well each explains the data. It says
// how much each counts, what bias is left, how wide the interval has to be, how
// the tail goes on beyond the data, and whether the largest values are outliers.
package blend

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

// Fits is the number of candidates, and Inputs that of the figures which the network sees.
const (
	Fits   = len(fit.Slots)
	Inputs = 4*Fits + slopeInputs + otherInputs

	slopeInputs = 2*len(fromStart) - 3 + 2*len(fromEnd) - 3 // k ends give k − 1 slopes and k − 2 changes
	otherInputs = 33
)

const (
	anchorCount = 5   // observations at risk where the extrapolation begins
	absent      = -60 // the log weight of a slot without a fit
)

// Summary is all that the answer depends on. Logarithms of β are given less Reference.
type Summary struct {
	Inputs [Inputs]float32

	Reference         float64
	LogBeta, Variance [Fits]float32
	LogWeight         [Fits]float32 // before the network has its say

	Anchor int           // the cut from which the tail is extrapolated
	Gap    [Fits]float32 // by how much each fit's cumulative hazard there exceeds the data's
	Noise  float64       // the standard error of the data's
}

// Summarise describes a sample and its candidates.
func Summarise(c *fit.Candidates, data fit.Screened) *Summary {
	s := &Summary{Reference: c.Fits[fit.Middle].LogBeta}
	for s.Anchor < len(c.Bins) && (c.Cuts[s.Anchor+1].AtRisk >= anchorCount || c.Truncated) {
		s.Anchor++
	}
	s.Noise = min(math.Sqrt(c.Cuts[s.Anchor].Variance), 0.6)
	inputs := s.describeFits(c)
	if c.Truncated { // the data say nothing of how much lies beyond a ceiling
		s.Gap, s.Noise = [Fits]float32{}, 0
	}
	inputs = append(inputs, s.describeSlopes(c, 0, fromStart[:])...)
	inputs = append(inputs, s.describeSlopes(c, c.Cuts[len(c.Bins)].Hazard, fromEnd[:])...)
	inputs = append(inputs, s.describeSample(c)...)
	inputs = append(inputs, s.describeChain(c, data.Sample.Chain)...)
	inputs = append(inputs, describeScreen(data)...)
	for i, x := range [Inputs]float64(inputs) {
		if !math.IsNaN(x) {
			s.Inputs[i] = float32(min(max(x, -100), 100))
		}
	}
	return s
}

// Hazard returns a fit's cumulative hazard at cut j. Outside its range it follows the data.
func Hazard(c *fit.Candidates, f *fit.Fit, j int) float64 {
	if !f.OK || j <= f.Start {
		return c.Cuts[j].Hazard
	}
	end := min(j, f.Start+f.Bins())
	rise := f.Points[end-f.Start].Hazard - f.Points[0].Hazard
	if c.Truncated { // as recorded
		rise -= math.Log(max(1e-30, math.Expm1(rise-f.Total())/math.Expm1(-f.Total())))
	}
	return c.Cuts[f.Start].Hazard + rise + c.Cuts[j].Hazard - c.Cuts[end].Hazard
}

// describeFits gives each fit its evidence, its misfit, and its distance from
// the reference and from the plain average.
func (s *Summary) describeFits(c *fit.Candidates) []float64 {
	var evidence [Fits]float64
	best := math.Inf(-1)
	for i := range c.Fits {
		if f := &c.Fits[i]; f.OK {
			evidence[i] = f.Evidence()
			best = max(best, evidence[i])
		}
	}
	var total, mean float64
	for i := range c.Fits {
		f := &c.Fits[i]
		if s.LogWeight[i] = absent; f.OK {
			evidence[i] = math.Asinh((evidence[i] - best) / 4)
			logWeight := 3*evidence[i] - math.Log(f.Variance/c.Fits[fit.Middle].Variance)/2
			s.LogBeta[i], s.Variance[i], s.LogWeight[i] = float32(f.LogBeta-s.Reference), float32(f.Variance), float32(max(logWeight, absent/2))
			s.Gap[i] = float32(Hazard(c, f, s.Anchor) - c.Cuts[s.Anchor].Hazard)
			weight := math.Exp(float64(s.LogWeight[i]))
			total, mean = total+weight, mean+weight*f.LogBeta
		}
	}
	mean /= total
	inputs := make([]float64, 4*Fits, Inputs)
	for i := range c.Fits {
		if f := &c.Fits[i]; f.OK {
			free := float64(max(1, f.Bins()-f.Parameters))
			inputs[4*i] = math.Exp(evidence[i])
			inputs[4*i+1] = math.Asinh((math.Sqrt(2*f.Deviance) - math.Sqrt(2*free-1)) / 2)
			inputs[4*i+2] = math.Asinh((f.LogBeta - s.Reference) / math.Sqrt(c.Fits[fit.Middle].Variance) / 2)
			inputs[4*i+3] = math.Asinh((f.LogBeta - mean) / math.Sqrt(f.Variance) / 2)
		}
	}
	return append(inputs, mean, math.Asinh(c.Find(fit.Shifted, 0).U), math.Asinh(c.Find(fit.GammaRatio, 0).U))
}

// The ends of the stretches whose slopes the network sees, as cumulative hazards: from the start, and back from the end.
var (
	fromStart = [...]float64{0, 0.02, 0.06, 0.13, 0.22, 0.35, 0.5, 0.7, 0.95, 1.25, 1.6, 2, 2.5, 3, 3.6, 4.3, 5, 6}
	fromEnd   = [...]float64{-7, -6, -5, -4.2, -3.4, -2.6, -1.8, -1, 0}
)

// describeSlopes compares each local slope with the reference, and with the one before in standard errors.
func (s *Summary) describeSlopes(c *fit.Candidates, origin float64, ends []float64) (inputs []float64) {
	top, before, varianceBefore := c.Cuts[len(c.Bins)].Hazard, 0.0, math.Inf(1)
	for i, end := range ends[1:] {
		from, to, slope, variance := max(origin+ends[i], 0), min(origin+end, top), 0.0, math.Inf(1)
		if to-from > 0.01 && !(c.Truncated && from > 1) {
			slope = math.Log((to-from)/max(logSize(c, to)-logSize(c, from), 1e-12)) - s.Reference
			variance = 1 / (c.Cuts[0].AtRisk * (math.Exp(-from) - math.Exp(-to)))
		}
		if inputs = append(inputs, math.Asinh(2*slope)); i > 0 {
			inputs = append(inputs, math.Asinh((slope-before)/math.Sqrt(variance+varianceBefore)/2))
		}
		before, varianceBefore = slope, variance
	}
	return inputs
}

// logSize returns the ln x at which the data's cumulative hazard reaches a level.
func logSize(c *fit.Candidates, level float64) float64 {
	for j, cut := range c.Cuts[1:] {
		if from := c.Cuts[j]; cut.Hazard >= level && cut.Hazard > from.Hazard {
			return from.Log + c.Width(j)*(level-from.Hazard)/(cut.Hazard-from.Hazard)
		}
	}
	return c.Cuts[len(c.Bins)].Log
}

// describeSample tells how large, how coarse and how incomplete the sample is.
func (s *Summary) describeSample(c *fit.Candidates) []float64 {
	first, middle, last := c.Cuts[0], c.Cuts[c.Starts[fit.Middle]], c.Cuts[len(c.Bins)]
	coarse := func(j int) float64 { return min(math.Exp(math.Log(c.Span())-c.Cuts[j].Log), 2) }
	ending := func(j int) float64 { // the hazard of one cell
		if j >= len(c.Bins) {
			return 0
		}
		return math.Asinh(2 * c.Bins[j].Cell * (c.Cuts[j+1].Hazard - c.Cuts[j].Hazard))
	}
	return []float64{
		s.Reference, math.Log(c.Fits[fit.Middle].Variance), math.Log(c.Fits[fit.Top].Variance),
		math.Log1p(first.Beyond), 1 / math.Sqrt(1+first.Beyond), math.Log1p(c.Cuts[s.Anchor].AtRisk), math.Log1p(last.AtRisk),
		1 - middle.Beyond/middle.AtRisk, indicator(c.Truncated), indicator(c.Span() > 0),
		coarse(0), math.Sqrt(coarse(c.Starts[2])), math.Sqrt(coarse(s.Anchor)), ending(0), ending(1), ending(2),
	}
}

// describeChain tells what only a chain has: a natural unit of time, and a horizon.
func (s *Summary) describeChain(c *fit.Candidates, chain *framework.Chain) []float64 {
	if chain == nil {
		return make([]float64, 7)
	}
	returns, horizon := math.Log1p(c.Cuts[0].Beyond), math.Log(max(chain.Horizon, 2))
	return []float64{
		1, horizon, math.Log(returns/horizon) - s.Reference, returns / horizon, math.Log(min(max(c.Span(), 1), 8)),
		chain.Censored / max(chain.Horizon, 1), c.Cuts[c.Starts[fit.Middle]].Log*math.Exp(min(s.Reference, 0)) - c.Cuts[c.Starts[fit.Middle]].Hazard,
	}
}

// describeScreen tells how overdispersed the counts are, and what speaks against the suspects.
func describeScreen(data fit.Screened) []float64 {
	l := data.Suspects
	return []float64{
		math.Log(data.Dispersion), indicator(l.Rows > 0), math.Log1p(l.Count), l.Count / float64(data.Sample.N()) * 100,
		math.Asinh(l.Wide), math.Asinh(l.Narrow), math.Asinh(l.Own),
	}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
