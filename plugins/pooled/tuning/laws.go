package tuning

import (
	"math"
	"math/rand/v2"
	"sort"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/shape"
)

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

// beta is lognormal, but one time in twelve anywhere in the range of shapes.
func (g generator) beta(median, sigma float64) float64 {
	if g.chance(1.0 / 12) {
		return g.logUniform(0.05, 20)
	}
	return min(max(median*math.Exp(sigma*g.NormFloat64()), 0.05), 20)
}

// usualBeta is that of independent draws: the indices reported for real data lie mostly between 0.5 and 4.
func (g generator) usualBeta() float64 { return g.beta(1.5, 0.6) }

// size is most often some thousands.
func (g generator) size() float64 {
	switch u := g.Float64(); {
	case u < 0.04:
		return math.Round(g.logUniform(6, 100))
	case u < 0.22:
		return math.Round(g.logUniform(6, 1e9))
	}
	return math.Round(math.Sqrt(g.logUniform(40, 5e5) * g.logUniform(40, 5e5)))
}

func (g generator) shape(beta float64, round string) law {
	return lawOf(shape.Independent(g.Rand, beta, round))
}

func lawOf(s *shape.Law) law { return law{survival: s.RoughSurvival(), whole: s.Span() > 0} }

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

// spoilt multiplies a few of the values by a large factor. It also returns their share among the values from x on.
func (g generator) spoilt(l law) (spoilt law, outliersFrom func(x float64) float64) {
	share, factor := g.logUniform(0.002, 0.008), g.logUniform(200, 5000)
	outliers := func(x float64) float64 { return share * l.survival(x/factor) }
	spoilt = law{whole: l.whole, survival: func(x float64) float64 { return (1-share)*l.survival(x) + outliers(x) }}
	return spoilt, func(x float64) float64 { return outliers(x) / spoilt.survival(x) }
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

// blended averages the cumulative hazards of two real tables.
func (l law) blended(share float64, other law) law {
	return law{whole: true, size: min(l.size, other.size), survival: func(x float64) float64 {
		return math.Pow(l.survival(x), 1-share) * math.Pow(other.survival(x), share)
	}}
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
