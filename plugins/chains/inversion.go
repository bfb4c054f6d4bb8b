package chains

import (
	"math"
	"math/cmplx"
	"sync"
)

// transform is z·Σ P(S > m)·e^(−zm) over m ≥ 0, continued to all z off the
// negative real axis. The factor z keeps it bounded near 0. Terms with small m
// may be left out. It is taken at several points at once.
type transform func(zs ...complex128) []complex128

// invertedLaw is a law on the whole numbers whose tail is known only through
// its transform. The tail is computed as far as it is asked for, and kept as
// one polynomial for each doubling of m.
type invertedLaw struct {
	beta      float64
	head      []float64 // P(S > m) up to m = a power of 2, at least 64
	transform transform

	mutex   sync.Mutex
	octaves []chebyshev
}

// Once the tail is this small, no sample reaches it and the inversion's own
// rounding begins to show; it is continued as a pure power.
const negligibleTail = 1e-19

func (l *invertedLaw) survival(m float64) float64 {
	m = max(0, math.Floor(m))
	first := float64(len(l.head) - 1)
	if m <= first {
		return l.head[int(m)]
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	fraction, exponent := math.Frexp(m / first)
	for len(l.octaves) < exponent {
		start, tail := math.Ldexp(first, len(l.octaves)), l.head[len(l.head)-1]
		if len(l.octaves) > 0 {
			tail = l.octaves[len(l.octaves)-1].at(1)
		}
		if tail < negligibleTail {
			return max(0, tail) * math.Pow(m/start, -l.beta)
		}
		l.extend(start)
	}
	return max(0, l.octaves[exponent-1].at(4*fraction-3))
}

// extend adds the octaves from start to 16·start. It takes the inversion
// integral by the trapezoidal rule on a hyperbola around the negative axis,
// whose shape balances the rule's errors over that range (Weideman and
// Trefethen 2007, "Parabolic and hyperbolic contours for computing the
// Bromwich integral").
func (l *invertedLaw) extend(start float64) {
	const (
		octaves = 4
		span    = 1 << octaves
		nodes   = 48 // the error falls like e^(−0.68·nodes)
		angle   = 1.0
	)
	length := math.Acosh(((math.Pi-2*angle)*span + 4*angle - math.Pi) / ((4*angle - math.Pi) * math.Sin(angle)))
	step := length / nodes
	size := (4*angle - math.Pi) * math.Pi / (step * span)
	var points, zs, weights [nodes]complex128 // points are z·start
	for i := range points {
		u := complex(-angle, (float64(i)+0.5)*step)
		shape := 1 + cmplx.Sin(u)
		points[i] = scale(size, shape)
		zs[i], weights[i] = scale(1/start, points[i]), scale(step/math.Pi, cmplx.Cos(u)/shape)
	}
	for i, value := range l.transform(zs[:]...) {
		weights[i] *= value
	}
	for octave := range octaves {
		l.octaves = append(l.octaves, interpolate(func(x float64) (sum float64) {
			m := math.Ldexp((x+3)/2, octave) // in units of start
			for i, point := range points {
				sum += real(weights[i] * cmplx.Exp(scale(m, point)))
			}
			return sum
		}))
	}
}

// chebyshev is a polynomial on [−1, 1], by its Chebyshev coefficients. Over an
// octave of a mixture of geometric laws, they fall by a factor of 5.8 each.
type chebyshev [18]float64

func interpolate(f func(x float64) float64) (c chebyshev) {
	n := float64(len(c))
	for i := range c {
		angle := math.Pi * (float64(i) + 0.5) / n
		y := f(math.Cos(angle))
		for k := range c {
			c[k] += 2 / n * y * math.Cos(float64(k)*angle)
		}
	}
	return c
}

// at is Clenshaw's recurrence.
func (c *chebyshev) at(x float64) float64 {
	var b1, b2 float64
	for k := len(c) - 1; k > 0; k-- {
		b1, b2 = 2*x*b1+(c[k]-b2), b1
	}
	return x*b1 - b2 + c[0]/2
}

func scale(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// expm1 returns e^z − 1, accurately also for small z.
func expm1(z complex128) complex128 { return 2 * cmplx.Exp(z/2) * sinh(z/2) }

func sinh(z complex128) complex128 {
	sin, cos := math.Sincos(imag(z))
	return complex(math.Sinh(real(z))*cos, math.Cosh(real(z))*sin)
}
