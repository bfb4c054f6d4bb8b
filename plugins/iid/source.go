package iid

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Observation is the parameters that say how a source's values are seen: a
// scale, and a [Recording]. Its zero value takes them as they are.
type Observation = observe.Observation

// Recording is what happens to a scaled value: outliers, rounding, a ceiling,
// censoring, a cap and bins. A source's Survival and Quantile describe the
// values after rounding, and before the steps that leave a sample incomplete.
type Recording = observe.Recording

func describe(name, help string) framework.SourceInfo {
	return framework.SourceInfo{Name: name, Version: "1", Help: help}
}

// bySize returns a continuous law on x ≥ 0. size(level) is exceeded with probability e^−level.
func bySize(beta float64, survival, size func(float64) float64) observe.Law {
	return continuous(beta, survival, func(r *rand.Rand, n int64) (framework.Sample, error) { return draw.Inverted(r, n, size) })
}

// byVariate returns a continuous law on x ≥ 0 whose quantiles have no closed form.
func byVariate(beta float64, survival func(float64) float64, variate func(*rand.Rand) float64) observe.Law {
	return continuous(beta, survival, func(r *rand.Rand, n int64) (framework.Sample, error) { return draw.OneByOne(r, n, variate) })
}

func continuous(beta float64, survival func(float64) float64, table func(*rand.Rand, int64) (framework.Sample, error)) observe.Law {
	return observe.Law{Beta: beta, Invertible: true, Table: table, Survival: func(x float64) float64 { return survival(max(0, x)) }}
}

// asDefined reports whether a law keeps the rounding that its definition has.
func asDefined(round string) bool { return round == "" || round == observe.Auto }

// decay returns x^−β, in half the time of math.Pow.
func decay(x, beta float64) float64 { return math.Exp(-beta * math.Log(x)) }
