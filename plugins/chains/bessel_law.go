package chains

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"
)

// This file gives the law of J, half the return time of a Bessel walk.

// besselLaws holds the laws of J that this process has used. One takes a few
// kilobytes, and more time than the thousands of short walks of a study's cell.
var besselLaws sync.Map

func (d drift) halfReturns(beta float64) *invertedLaw {
	key := [...]float64{d.delta, d.h, beta}
	stored, ok := besselLaws.Load(key)
	if !ok {
		stored, _ = besselLaws.LoadOrStore(key, &invertedLaw{beta: beta, head: d.earlySurvival(), transform: withFarLimit(d.transform, beta)})
	}
	law, _ := stored.(*invertedLaw)
	return law
}

// earlySurvival returns P(J > m) for m up to 64, by following the probability
// of each state among the walks that have not returned.
func (d drift) earlySurvival() []float64 {
	const last = 64
	survival := make([]float64, last+1)
	survival[0] = 1
	mass := make([]float64, 2*last+2)
	mass[1] = 1
	for t := 2; t <= 2*last; t++ {
		// The states before and after a step differ in parity, so one array holds both.
		for x := 1 + t%2; x < t; x += 2 {
			up := mass[x] * d.up(float64(x))
			mass[x-1] += mass[x] - up
			mass[x+1] += up
			mass[x] = 0
		}
		if t%2 == 0 {
			for _, p := range mass[1:] {
				survival[t/2] += p
			}
		}
	}
	return survival
}

const (
	// forgetting/Re √z levels up, the walk's descent no longer matters: an error
	// there shrinks by e^(−2·forgetting) on its way down.
	forgetting = 18
	// Above this level the walk is replaced by its diffusion, with a relative
	// error of the order of 1/discreteLevels².
	discreteLevels = 1 << 14
)

// transform is the [transform] of J, less its term for m = 0.
//
// With s = e^(−z/2) and T the time to descend from x to x − 1, a first step
// shows that g(x) = 1 − E s^T solves g(x) = a/(down(x) + a), where
// a = 1/s − 1 + up(x)·g(x+1). This continued fraction has no cancellation.
// The points descend side by side, so that their divisions overlap.
func (d drift) transform(zs ...complex128) []complex128 {
	type descent struct {
		excess, g complex128 // excess is 1/s − 1
		top       float64
	}
	descents, highest := make([]descent, len(zs)), 0.0
	for i, z := range zs {
		p := &descents[i]
		p.excess = expm1(z / 2)
		k := cmplx.Sqrt(2 * p.excess)
		if p.top = math.Ceil(forgetting/real(k)) + forgetting; p.top > discreteLevels {
			p.top, p.g = discreteLevels, -expm1(d.diffusionSlope(k, discreteLevels+0.5))
		}
		highest = max(highest, p.top)
	}
	for x := highest; x >= 2; x-- {
		up := d.up(x)
		for i := range descents {
			if p := &descents[i]; x <= p.top {
				a := p.excess + scale(up, p.g)
				b := a + complex(1-up, 0)
				p.g = scale(1/(real(b)*real(b)+imag(b)*imag(b)), a*cmplx.Conj(b)) // a/b; the built-in division is slow
			}
		}
	}
	up, values := d.up(1), make([]complex128, len(zs))
	for i, p := range descents {
		loop := scale(up, (p.excess+p.g)/(1+p.excess)) // up(1)·(1 − E s^(time from 1 to 2 and back))
		values[i] = zs[i] / expm1(zs[i]) * loop / (complex(1-up, 0) + loop)
	}
	return values
}

// withFarLimit spares exact the tiny z that only a very heavy tail needs. There
// the walk's lower levels act as a constant resistance in series with the
// diffusion, so 1/exact(z) = A + B·z^−β up to O(√z + z^(1−β)), and two values
// fix A and B.
func withFarLimit(exact transform, beta float64) transform {
	const first, second = 1e-30, 1e-60
	growth := func(z complex128) complex128 { return expm1(scale(-beta, cmplx.Log(z/first))) }
	var base, slope complex128
	tiny := func(z complex128) bool { return cmplx.Abs(z) <= first }
	return func(zs ...complex128) []complex128 {
		values := exact(slices.DeleteFunc(slices.Clone(zs), tiny)...)
		for i, z := range zs {
			if !tiny(z) {
				continue
			}
			if base == 0 {
				base = 1 / exact(first)[0]
				slope = (1/exact(second)[0] - base) / growth(second)
			}
			values = slices.Insert(values, i, 1/(base+slope*growth(z)))
		}
		return values
	}
}

// diffusionSlope returns u′/u at level for the decaying solution of
// u″ + 2·drift·u′ = k²u. It follows Riccati's equation for w = x·u′/u down in
// ln x, the stable direction, by the classical Runge-Kutta method.
func (d drift) diffusionSlope(k complex128, level float64) complex128 {
	const step = 1.0 / 128
	derivative := func(x float64, w complex128) complex128 {
		kx := scale(x, k)
		return kx*kx + scale(1+d.delta-2*d.h/x, w) - w*w
	}
	steps := max(0, math.Ceil(math.Log(forgetting/(real(k)*level))/step))
	x, shrink := level*math.Exp(steps*step), math.Exp(-step/2)
	w := scale(-x, k)
	for i := steps - 1; i >= 0; i-- {
		next := level * math.Exp(i*step)
		d1 := derivative(x, w)
		d2 := derivative(x*shrink, w-scale(step/2, d1))
		d3 := derivative(x*shrink, w-scale(step/2, d2))
		d4 := derivative(next, w-scale(step, d3))
		x, w = next, w-scale(step/6, d1+2*(d2+d3)+d4)
	}
	return scale(1/level, w)
}
