package tuning

import (
	"math"
	"math/rand/v2"
	"sort"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/shape"
)

// compositeKept thins out the shapes that are pieced together, from two thirds of all to two fifths.
const compositeKept = 0.4

// generator draws laws: the shapes, and what recording does to them.
type generator struct {
	*rand.Rand
	networks []law
}

// law is a survival function, on the whole numbers or not.
type law struct {
	survival observe.Survival
	whole    bool
	size     float64 // of a real table
}

func (g generator) chance(probability float64) bool { return g.Float64() < probability }

func (g generator) logUniform(low, high float64) float64 {
	return low * math.Pow(high/low, g.Float64())
}

// beta is lognormal, but one time in ten anywhere in the range of shapes.
func (g generator) beta(median, sigma float64) float64 {
	if g.chance(0.1) {
		return g.logUniform(0.05, 20)
	}
	return min(max(median*math.Exp(sigma*g.NormFloat64()), 0.05), 20)
}

func (g generator) size() float64 {
	switch u := g.Float64(); {
	case u < 0.08:
		return math.Round(g.logUniform(6, 100))
	case u < 0.86:
		return math.Round(g.logUniform(100, 1e5))
	}
	return math.Round(g.logUniform(1e5, 1e9))
}

func (g generator) shape(next func() *shape.Law) *shape.Law {
	for {
		if s := next(); s.OneFormula() || g.chance(compositeKept) {
			return s
		}
	}
}

func lawOf(s *shape.Law) law { return law{survival: s.Survival(), whole: s.Span() > 0} }

// quickShape is a shape that is no Poisson count, whose survival function is slow.
func (g generator) quickShape(beta float64, round string) law {
	for {
		if s := g.shape(func() *shape.Law { return shape.Independent(g.Rand, beta, round) }); s.Rounding() != observe.Poisson {
			return lawOf(s)
		}
	}
}

// folded is a smooth shape with a positive density at 0, as the absolute value of
// any signed variable has: its distribution function is raised to the power that gives one.
func (g generator) folded(beta float64) law {
	for {
		s := shape.Independent(g.Rand, beta, observe.None)
		if !s.OneFormula() {
			continue
		}
		if power := math.Log(s.Quantile(1-1e-4)/s.Quantile(1-1e-6)) / math.Log(100); power > 0.2 && power <= 1.01 {
			unfolded, round := s.Survival(), [...]string{observe.None, observe.None, observe.None, observe.Down, observe.Up, observe.Nearest}[g.IntN(6)]
			survival := observe.Survival(func(x float64) float64 { return -math.Expm1(power * math.Log1p(-unfolded(x))) })
			return law{survival: survival.Rounded(round), whole: round != observe.None}
		}
	}
}

// moved adds a constant to every value.
func (g generator) moved(l law) law {
	by := l.survival.Quantile(0.5) * g.logUniform(0.3, 30)
	if l.whole {
		by = math.Ceil(by)
	}
	return law{whole: l.whole, survival: func(x float64) float64 {
		if x < by {
			return 1
		}
		return l.survival(x - by)
	}}
}

// spoilt multiplies a few of the values by a large factor.
func (g generator) spoilt(l law) law {
	share, factor := g.logUniform(0.002, 0.008), g.logUniform(200, 5000)
	return law{whole: l.whole, survival: func(x float64) float64 { return (1-share)*l.survival(x) + share*l.survival(x/factor) }}
}

// cutOff ends the tail anywhere from its body to beyond the reach of n values.
func (g generator) cutOff(l law, n float64) law {
	scale, power := l.survival.Quantile(g.logUniform(0.1/n, 0.9)), g.logUniform(0.3, 4)
	if l.whole {
		scale = max(scale, 2)
	}
	return law{whole: l.whole, survival: func(x float64) float64 { return l.survival(x) * math.Exp(-math.Pow(x/scale, power)) }}
}

// roughened multiplies the slope by noise with a mean of 1 and a short memory, as heaping does.
func (g generator) roughened(smooth grid) grid {
	sigma, memory := g.logUniform(0.02, 0.4), g.logUniform(0.03, 1)
	noise := sigma * g.NormFloat64()
	return smooth.steepened(func(_, step float64) float64 {
		kept := math.Exp(-step / memory)
		noise = kept*noise + sigma*math.Sqrt(1-kept*kept)*g.NormFloat64()
		return noise/math.Sqrt(1+step/memory) - sigma*sigma/(1+step/memory)/2
	})
}

// wandering lets the logarithm of the slope walk at random until a cumulative
// hazard, and returns how far it went. drift and sigma are per unit of that hazard.
func (g generator) wandering(steady grid, start, drift, sigma, until float64) (wandered grid, logFactor float64) {
	logFactor = start
	wandered = steady.steepened(func(hazard, step float64) float64 {
		if hazard < until {
			step = min(step, 1)
			logFactor += drift*step + sigma*math.Sqrt(step)*g.NormFloat64()
		}
		return logFactor
	})
	return wandered, logFactor
}

// lawOfTable returns the law of a draw from a table of whole numbers.
func lawOfTable(table framework.Sample) law {
	total := float64(table.N())
	from := make([]float64, len(table.Values)+1) // the share in each row and above
	for i := len(table.Values) - 1; i >= 0; i-- {
		from[i] = from[i+1] + float64(table.Counts[i])/total
	}
	return law{whole: true, size: total, survival: func(x float64) float64 {
		return min(1, from[sort.Search(len(table.Values), func(i int) bool { return table.Values[i] > x })])
	}}
}

// anyQuickShape is quickShape with no kind of shape favoured.
func (g generator) anyQuickShape(beta float64) law {
	for {
		if s := shape.Independent(g.Rand, beta, ""); s.Rounding() != observe.Poisson {
			return lawOf(s)
		}
	}
}
