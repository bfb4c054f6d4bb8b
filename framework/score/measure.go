package score

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Measure is a figure with its Monte Carlo standard error. Either is NaN
// where it does not exist, and infinite where a float64 cannot hold it.
type Measure struct{ Value, MCSE float64 }

func unknown() Measure { return Measure{math.NaN(), math.NaN()} }

// Known reports whether the value is a finite number.
func (m Measure) Known() bool { return finite(m.Value) }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (m Measure) times(factor float64) Measure { return Measure{factor * m.Value, factor * m.MCSE} }

// root returns the square root, with its error by the delta method.
func (m Measure) root() Measure {
	if m.Value == 0 {
		return m
	}
	root := math.Sqrt(m.Value)
	return Measure{root, m.MCSE / (2 * root)}
}

// Proportion returns hits/trials with its binomial error.
func Proportion(hits, trials int64) Measure {
	p := float64(hits) / float64(trials)
	if trials < 2 {
		return Measure{p, math.NaN()}
	}
	return Measure{p, math.Sqrt(p * (1 - p) / float64(trials))}
}

// Wilson returns Wilson's confidence interval for a proportion, such as a
// coverage. It stays within 0 and 1, and keeps a width at either end.
func Wilson(share float64, trials int64, level float64) (lower, upper float64) {
	z := framework.CriticalValue(level)
	pull := z * z / float64(trials)
	middle, half := (share+pull/2)/(1+pull), math.Sqrt(pull*(share*(1-share)+pull/4))/(1+pull)
	return max(0, middle-half), min(1, middle+half)
}
