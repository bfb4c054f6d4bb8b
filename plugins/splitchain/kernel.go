package splitchain

import (
	"math"
	"math/rand/v2"
)

// kernel is the chain X′ = μ(X) + σZ, where μ(x) is a·x for |x| ≤ band and x
// elsewhere, and the density of Z is symmetric and falls away from 0.
type kernel struct {
	draw    func(*rand.Rand) float64 // of Z
	shape   func(z float64) float64  // the density of Z, up to a constant
	sigma   float64
	a, band float64
	beta    float64
	widest  float64 // the largest ε/σ worth trying: at least four times the best for an endless path
}

func (s *Source) kernel() kernel {
	k := kernel{
		draw:  (*rand.Rand).NormFloat64,
		shape: func(z float64) float64 { return math.Exp(-z * z / 2) },
		sigma: s.Sigma, a: 1, beta: 0.5, widest: 3,
	}
	switch df := s.DF; s.Kernel {
	case "threshold":
		k.a, k.band = s.A, s.Band
	case "laplace":
		k.draw = func(r *rand.Rand) float64 { return r.ExpFloat64() * float64(int(r.Uint64()&2)-1) }
		k.shape = func(z float64) float64 { return math.Exp(-math.Abs(z)) }
		k.widest = 6
	case "student":
		k.draw = func(r *rand.Rand) float64 { return studentT(r, df) }
		k.shape = func(z float64) float64 { return math.Exp(-(df + 1) / 2 * math.Log1p(z*z/df)) }
		k.beta = 1 - 1/min(df, 2)
		k.widest = 6 * math.Sqrt(df/(2*(df-1)))
	}
	return k
}

// studentT draws by Bailey's polar method.
func studentT(r *rand.Rand, df float64) float64 {
	for {
		u, v := 2*r.Float64()-1, 2*r.Float64()-1
		if w := u*u + v*v; 0 < w && w <= 1 {
			return u * math.Sqrt(df*math.Expm1(-2/df*math.Log(w))/w)
		}
	}
}

func (k *kernel) mu(x float64) float64 {
	if math.Abs(x) <= k.band {
		return k.a * x
	}
	return x
}

// walk returns the states at times 0 to n, from 0.
func (k kernel) walk(n int64, r *rand.Rand) []float64 {
	path := make([]float64, n+1)
	x := 0.0
	for t := 1; t < len(path); t++ {
		x = k.mu(x) + k.sigma*k.draw(r)
		path[t] = x
	}
	return path
}

// knownDensity is a kernel's transition density near a center.
type knownDensity struct {
	kernel
	center float64
}

func (k kernel) around(center float64) density { return &knownDensity{k, center} }

func (d *knownDensity) at(x, y float64) float64 { return d.shape((y - d.mu(x)) / d.sigma) }

func (d *knownDensity) reach() float64 { return d.widest * d.sigma }

// floor finds the longest jump within the set. μ is linear on each side of the
// band and inside it, so its extremes lie at the ends of those pieces.
func (d *knownDensity) floor(epsilon float64) float64 {
	low, high := d.center-epsilon, d.center+epsilon
	var longest float64
	from := func(mu float64) { longest = max(longest, high-mu, mu-low) }
	from(d.mu(low))
	from(d.mu(high))
	if low <= d.band && d.band < high {
		from(d.a * d.band)
		from(d.band)
	}
	if low < -d.band && -d.band <= high {
		from(-d.a * d.band)
		from(-d.band)
	}
	return d.shape(longest / d.sigma)
}
