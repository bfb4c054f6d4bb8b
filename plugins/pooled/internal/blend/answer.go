package blend

import (
	"math"

	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

// The interval is learnt at these normal critical values, and the tail beyond
// the data at these cumulative hazards past the anchor.
var (
	Criticals = [...]float64{1, 1.96, 2.8}
	Depths    = [...]float64{2, 4.5, 9}
)

// The network's outputs begin with a term for each fit's log weight. The rest start here.
const (
	OutBias    = Fits
	OutBelow   = OutBias + 1
	OutAbove   = OutBelow + len(Criticals)
	OutError   = OutAbove + len(Criticals)
	OutSpoilt  = OutError + 1
	OutTop     = OutSpoilt + 1
	OutSlopes  = OutTop + 1
	OutSteeper = OutSlopes + len(Depths)
	OutFlatter = OutSteeper + len(Depths)
	Outputs    = OutFlatter + len(Depths)
)

// FarOutput bounds the outputs, most of which are logarithms.
const FarOutput = 20

// Answer is what the outputs mean. Logarithms of β are given less the summary's Reference.
type Answer struct {
	Weights     [Fits]float64
	Mean, Scale float64 // the mean and standard deviation of the mixture of the fits
	LogBeta     float64
	Error       float64 // the standard deviation of LogBeta over samples from the same law
	Spoilt      float64 // the probability that the screen's suspects are outliers

	// The interval for ln β widens by so much from one of Criticals to the next.
	Below, Above [len(Criticals)]float64

	// Beyond the anchor, ln x is piecewise linear in the cumulative hazard, with
	// kinks at Depths. Its slopes are multiples of Xi, a mean of 1/β and that of the largest values.
	Xi, TopShare         float64
	Lower, Middle, Upper Extension
}

// Extension is a curve beyond the anchor.
type Extension struct {
	Gap    float64 // by how much its cumulative hazard at the anchor exceeds the data's
	Slopes [len(Depths)]float64
}

// Rises returns by how much ln x grows on each of the pieces.
func (e Extension) Rises() (rises [len(Depths)]float64) {
	from := e.Gap
	for k, to := range Depths {
		rises[k], from = e.Slopes[k]*(to-from), to
	}
	return rises
}

// Leash is by how many standard errors the fitted curve may leave the data.
const Leash = 1.5

// Answer returns the tuned network's answer.
func (s *Summary) Answer() Answer { return Tuned().Answers(new(Activations), s)[0] }

// read returns the answer that a network's outputs stand for.
func (s *Summary) read(outputs []float32) (a Answer) {
	out := func(i int) float64 { return min(max(float64(outputs[i]), -FarOutput), FarOutput) }
	var total, gap float64
	for i, logWeight := range s.LogWeight {
		if logWeight > absent {
			a.Weights[i] = math.Exp(float64(logWeight) + out(i))
			total += a.Weights[i]
		}
	}
	for i := range a.Weights {
		a.Weights[i] /= total
		a.Mean += a.Weights[i] * float64(s.LogBeta[i])
		gap += a.Weights[i] * float64(s.Gap[i])
	}
	for i, w := range a.Weights {
		a.Scale += w * s.Spread(i, a.Mean)
	}
	a.Scale = math.Sqrt(a.Scale)
	a.LogBeta = a.Mean + out(OutBias)*a.Scale
	a.Error = a.Scale * math.Exp(out(OutError))
	a.Spoilt = logistic(out(OutSpoilt))
	from := 0.0
	for k, z := range Criticals {
		a.Below[k], a.Above[k] = (z-from)*a.Scale*math.Exp(out(OutBelow+k)), (z-from)*a.Scale*math.Exp(out(OutAbove+k))
		from = z
	}

	a.TopShare = logistic(out(OutTop))
	a.Xi = math.Exp(-s.Reference - a.LogBeta - a.TopShare*(s.TopLogBeta()-a.LogBeta))
	a.Lower.Gap, a.Upper.Gap = Criticals[1]*s.Noise, -Criticals[1]*s.Noise
	a.Middle.Gap = min(max(gap, -Leash*s.Noise), Leash*s.Noise)
	for k := range Depths {
		slope := a.Xi * math.Exp(out(OutSlopes+k))
		a.Lower.Slopes[k] = slope / (1 + math.Exp(out(OutSteeper+k)))
		a.Middle.Slopes[k] = slope
		a.Upper.Slopes[k] = slope * (1 + math.Exp(out(OutFlatter+k)))
	}
	return a
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// TopLogBeta returns the mean of the plain fits from the two highest starts.
func (s *Summary) TopLogBeta() float64 { return float64(s.LogBeta[fit.Top-1]+s.LogBeta[fit.Top]) / 2 }

// Spread returns the mean squared distance of fit i's ln β from a point.
func (s *Summary) Spread(i int, point float64) float64 {
	away := float64(s.LogBeta[i]) - point
	return float64(s.Variance[i]) + away*away
}

// Reach returns how far the interval for ln β extends on each side at the normal critical value z.
func (a *Answer) Reach(z float64) (below, above float64) {
	from := 0.0
	for k, to := range Criticals {
		share := max(0, (z-from)/(to-from))
		if k+1 < len(Criticals) {
			share = min(share, 1)
		}
		below, above, from = below+share*a.Below[k], above+share*a.Above[k], to
	}
	return below, above
}
