// Package fit fits laws of one or two parameters to the upper part of a life table.
package fit

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/lifetable"
)

const (
	vague      = 4.0  // standard deviation of the prior on ln β, which only keeps a hopeless fit finite
	mostSteps  = 40   // of Newton's method
	negligible = 0.02 // twice the gain in log-likelihood at which the next step is the last
)

// Law is a family of tails above a cut, with the parameters ln β and u.
type Law struct {
	// Points fills in the law at the cuts from the start on. It is nil if the law cannot start there.
	Points func(beta, u float64, law []lifetable.Point)
	Spread float64 // standard deviation of the normal prior on u; 0 if there is no u
}

// Fit is a law at the maximum of its likelihood times its prior.
type Fit struct {
	OK         bool
	Start      int     // the cut from which it describes the data
	LogBeta    float64 // the estimate
	Variance   float64 // of LogBeta
	U          float64
	Deviance   float64           // twice the log-likelihood by which it falls short of a perfect fit
	Occam      float64           // what u costs in log-likelihood when it is integrated out
	Points     []lifetable.Point // at the cuts from Start on
	Parameters int               // how many it has
}

// Bins returns the number of bins that the fit describes.
func (f Fit) Bins() int { return len(f.Points) - 1 }

// Total returns the hazard of those bins together.
func (f Fit) Total() float64 { return max(f.Points[f.Bins()].Hazard-f.Points[0].Hazard, 1e-12) }

// Evidence is Akaike's criterion, in log-likelihood, against a free slope in
// every bin. So it compares fits from different starts, and rewards explaining more.
func (f Fit) Evidence() float64 { return float64(f.Bins()) - f.Deviance/2 - f.Occam }

// Fitter fits laws to one table.
type Fitter struct {
	*lifetable.Table
	saturated []float64 // the perfect log-likelihood of the bins below each cut
	room      []lifetable.Point
}

// NewFitter returns a fitter for a table with at least one bin.
func NewFitter(t *lifetable.Table) *Fitter {
	f := &Fitter{Table: t, saturated: make([]float64, len(t.Cuts))}
	for j, bin := range t.Bins {
		f.saturated[j+1] = f.saturated[j] + bin.Saturated()
	}
	return f
}

// Slope returns a rough estimate of β from the cut start on.
func (f *Fitter) Slope(start int) float64 {
	var exposure float64
	for j, bin := range f.Bins[start:] {
		exposure += (bin.Exposure + bin.Ended*bin.Cell/2) * f.Width(start+j)
	}
	return max(f.Cuts[start].Beyond, 0.5) / exposure
}

// Fit fits the law to the bins from the cut start on, beginning its search at beta.
func (f *Fitter) Fit(law Law, start int, beta float64) Fit {
	return f.FitUpTo(law, start, len(f.Bins), beta)
}

// FitUpTo is Fit with the observations beyond the cut end censored there.
func (f *Fitter) FitUpTo(law Law, start, end int, beta float64) Fit {
	if law.Points == nil || end <= start {
		return Fit{}
	}
	fit := Fit{Start: start, LogBeta: math.Log(beta), Points: f.points(end - start + 1), Parameters: 1}
	centre, precision := fit.LogBeta, 1.0
	if law.Spread > 0 {
		fit.Parameters, precision = 2, 1/(law.Spread*law.Spread)
	}
	var step [2]float64
	best := math.Inf(-1)
	for range mostSteps {
		logBeta, u := fit.LogBeta+step[0], fit.U+step[1]
		law.Points(math.Exp(logBeta), u, fit.Points)
		l := f.Likelihood(start, fit.Points)
		away := (logBeta - centre) / vague
		posterior := l.Log - (away*away+u*u*precision)/2
		if !(posterior >= best-negligible) {
			step[0], step[1] = step[0]/2, step[1]/2
			continue
		}
		best = posterior
		g0, g1 := l.Gradient[0]-away/vague, l.Gradient[1]-u*precision
		// Under a ceiling the information need not be positive away from the maximum.
		i00, i11 := max(l.Information[0], 0)+1/(vague*vague), max(l.Information[2], 0)+precision
		bound := math.Sqrt((i00 - 0.5/(vague*vague)) * i11)
		i01 := min(max(l.Information[1], -bound), bound)
		det := i00*i11 - i01*i01
		step = [2]float64{(i11*g0 - i01*g1) / det, (i00*g1 - i01*g0) / det}
		gain := step[0]*g0 + step[1]*g1
		fit.LogBeta, fit.U, fit.Variance = logBeta, u, i11/det
		fit.Deviance = max(0, 2*(f.saturated[end]-f.saturated[start]-l.Log))
		fit.Occam = (u*u*precision + math.Log(det/i00/precision)) / 2
		if fit.OK = det > 0 && gain < math.Inf(1); !fit.OK {
			break
		}
		if gain < negligible {
			fit.finish(step)
			return fit
		}
		if size := max(math.Abs(step[0]), math.Abs(step[1])/2); size > 1 {
			step[0], step[1] = step[0]/size, step[1]/size
		}
	}
	law.Points(math.Exp(fit.LogBeta), fit.U, fit.Points)
	return fit
}

// finish takes a step so small that the law is linear over it.
func (f *Fit) finish(step [2]float64) {
	f.LogBeta, f.U = f.LogBeta+step[0], f.U+step[1]
	for i, p := range f.Points {
		f.Points[i].Hazard += p.By[0]*step[0] + p.By[1]*step[1]
	}
}

// points hands out memory in large pieces, since a sample gets some fifty fits.
func (f *Fitter) points(count int) []lifetable.Point {
	if len(f.room) < count {
		f.room = make([]lifetable.Point, 12*len(f.Cuts))
	}
	points := f.room[:count:count]
	f.room = f.room[count:]
	return points
}
