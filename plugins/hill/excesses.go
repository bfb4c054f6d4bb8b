package hill

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// excesses are the data of a generalised Pareto fit, largest first.
//
// With θ = ξ/σ and λ = 1/σ, the law is G(y) = exp(−λ·z(y)), where
// z(y) = ln(1 + θy)/θ. At a fixed θ the likelihood is concave in λ, which leaves a search over θ alone.
type excesses struct {
	y, counts []float64 // in units of the middle excess
	unit      float64
	step      float64 // of the discrete law in those units, or 0
	n         float64

	cells []cell // of the discrete law, at the last θ
}

// cell is the width z(y + step) − z(y) of one value, and its derivative by θ.
type cell struct{ width, slope float64 }

func newExcesses(runs []ranked.Run, threshold, step float64) *excesses {
	x := &excesses{y: make([]float64, len(runs)), counts: make([]float64, len(runs)), n: float64(runs[len(runs)-1].Last)}
	middle := slices.IndexFunc(runs, func(run ranked.Run) bool { return 2*float64(run.Last) >= x.n })
	x.unit = runs[middle].Value - threshold + step
	x.step = step / x.unit
	for i, run := range runs {
		x.y[i], x.counts[i] = (run.Value-threshold)/x.unit, run.CountTo(run.Last)
	}
	return x
}

// stretched returns z(y) and its derivative by θ.
func stretched(y, theta float64) (z, slope float64) {
	u := theta * y
	if math.Abs(u) < 1e-4 {
		return y * (1 - u*(1.0/2-u*(1.0/3-u/4))), -y * y * (1.0/2 - u*(2.0/3-u*3/4))
	}
	z = math.Log1p(u) / theta
	return z, (y/(1+u) - z) / theta
}

// profile returns the best λ at θ, and there the derivative of the
// log-likelihood by θ and its second derivative by λ.
func (x *excesses) profile(theta float64) (lambda, score, curvature float64) {
	var sumZ, sumSlope, sumWidth float64
	x.cells = x.cells[:0]
	for i, y := range x.y {
		z, slope := stretched(y, theta)
		sumZ, sumSlope = sumZ+x.counts[i]*z, sumSlope+x.counts[i]*slope
		// A cell that reaches past the end of the law has no finite width, and only its G(y) counts.
		if w := x.step / (1 + theta*y); x.step > 0 && theta*w > -1 {
			width, slope := stretched(w, theta)
			x.cells = append(x.cells, cell{width, slope - w*y/(1+theta*(y+x.step))})
			sumWidth += x.counts[i] * width
		}
	}
	if x.step == 0 {
		lambda = x.n / sumZ
		return lambda, -(lambda+theta)*sumSlope - sumZ, -x.n / (lambda * lambda)
	}
	// The equation for λ is convex, so Newton's method rises to the root from this lower bound.
	counts, inside := x.counts[len(x.y)-len(x.cells):], 0.0
	for _, count := range counts {
		inside += count
	}
	lambda = inside / (sumZ + sumWidth/2)
	for range 100 {
		gradient := -sumZ
		score, curvature = -lambda*sumSlope, 0
		for i, c := range x.cells {
			odds := 1 / math.Expm1(lambda*c.width)
			share := c.width * odds
			gradient += counts[i] * share
			curvature -= counts[i] * share * (share + c.width)
			score += counts[i] * lambda * c.slope * odds
		}
		change := -gradient / curvature
		if !(change > 1e-12*lambda) {
			break
		}
		lambda += change
	}
	return lambda, score, curvature
}

// fit returns the local maximum that lies uphill from a rough guess. Where the
// likelihood rises all the way to ξ = −1, past which it has no bound, it stops there. Xi is NaN if numbers overflow.
func (x *excesses) fit() extrapolate.Tail {
	// The search is over t = ln(1 + θ·largest), which takes every real value.
	largest := x.y[0]
	var lambda float64
	slope := func(t float64) (score float64) {
		theta := math.Expm1(t) / largest
		lambda, score, _ = x.profile(theta)
		return score * (theta + 1/largest)
	}
	from := math.Log1p(largest / 2)
	atFrom := slope(from)
	for stride := math.Copysign(0.5, atFrom); ; stride *= 1.5 {
		to := from + stride
		atTo := slope(to)
		switch xi := math.Expm1(to) / largest / lambda; {
		case (atTo > 0) != (atFrom > 0) && finite(atTo) && finite(atFrom):
			if tail := x.tailAt(math.Expm1(findRootFrom(slope, from, to, atFrom, atTo)) / largest); !(tail.Xi <= -1) {
				return tail
			}
			fallthrough
		case stride < 0 && (xi <= -1 || to < -30):
			return extrapolate.Tail{Xi: -1, Scale: (largest + x.step) * x.unit}
		case !finite(atTo):
			return extrapolate.Tail{Xi: math.NaN()}
		}
		from, atFrom = to, atTo
	}
}

// tailAt returns the fit at the maximum θ, with variances from the observed
// information. They are left out for ξ ≤ −½, where the estimate is not normal.
func (x *excesses) tailAt(theta float64) extrapolate.Tail {
	lambda, _, curvature := x.profile(theta)
	tail := extrapolate.Tail{Xi: theta / lambda, Scale: x.unit / lambda}
	h := 1e-5 * (theta + 1/x.y[0])
	lambdaUp, scoreUp, _ := x.profile(theta + h)
	lambdaDown, scoreDown, _ := x.profile(theta - h)
	// The error of λ is its drift with θ along the profile, and an independent part.
	varTheta, varOwn := 2*h/(scoreDown-scoreUp), -1/(curvature*lambda*lambda)
	drift := (lambdaUp - lambdaDown) / (2 * h * lambda)
	xiByTheta := 1/lambda - tail.Xi*drift
	if varXi := xiByTheta*xiByTheta*varTheta + tail.Xi*tail.Xi*varOwn; tail.Xi > -0.5 && varTheta > 0 && finite(varXi) {
		tail.VarXi, tail.VarLogScale = varXi, drift*drift*varTheta+varOwn
		tail.Covariance = tail.Xi*varOwn - xiByTheta*drift*varTheta
	}
	return tail
}
