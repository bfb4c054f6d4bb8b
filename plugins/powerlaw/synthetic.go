package powerlaw

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// maxRows bounds the table of a synthetic tail.
const maxRows = 10_000_000

var (
	errTooManyDraws = fmt.Errorf("a synthetic sample would hold more than %d different values, the limit of gof; raise xmin or leave out gof", maxRows)
	errOverflow     = errors.New("draws from the fitted law pass the largest number, 1.8e308")
)

// synthesiser draws samples of the data's size: from the data below xmin, and
// from the fitted law above it.
type synthesiser struct {
	fit
	n       int64
	body    framework.Sample
	hazards []float64 // P(X = x | X ≥ x) from xmin on, as far as they were needed
	singles []float64 // scratch space
}

func newSynthesiser(sample framework.Sample, f fit) *synthesiser {
	end, _ := slices.BinarySearch(sample.Values, f.xmin)
	return &synthesiser{fit: f, n: sample.N(), body: framework.Sample{Values: sample.Values[:end], Counts: sample.Counts[:end]}}
}

func (s *synthesiser) draw(rng *rand.Rand) (framework.Sample, error) {
	left := draw.Split(rng, s.n, float64(s.used), float64(s.n-s.used))
	table := draw.Resample(rng, s.body, s.n-left)
	add := func(x float64, count int64) {
		if last := len(table.Values) - 1; last >= 0 && table.Values[last] == x {
			table.Counts[last] += count
		} else if count > 0 {
			table.Values, table.Counts = append(table.Values, x), append(table.Counts, count)
		}
	}
	// A count for each whole number, while it is likely to occur; then single draws.
	steps := 0
	for ; s.discrete && steps < maxRows && float64(left)*s.hazard(steps) > 0.5; steps++ {
		count := draw.Binomial(rng, left, s.hazard(steps))
		add(s.xmin+float64(steps), count)
		left -= count
	}
	if int64(steps)+left > maxRows {
		return table, errTooManyDraws
	}
	s.singles = s.singles[:0]
	for range left {
		x := s.drawFrom(rng, s.xmin+float64(steps))
		if math.IsInf(x, 1) {
			return table, errOverflow
		}
		s.singles = append(s.singles, x)
	}
	slices.Sort(s.singles)
	for _, x := range s.singles {
		add(x, 1)
	}
	return table, nil
}

func (s *synthesiser) hazard(steps int) float64 {
	for len(s.hazards) <= steps {
		x := s.xmin + float64(len(s.hazards))
		s.hazards = append(s.hazards, 1/x/hurwitz(s.beta, x).mass)
	}
	return s.hazards[steps]
}

// drawFrom draws from the law given X ≥ low. A whole number is the floor of a
// Pareto draw, accepted with the ratio of the two laws, which is largest at low.
func (l law) drawFrom(rng *rand.Rand, low float64) float64 {
	paretoExcess := func(x float64) float64 { return -x * math.Expm1(-l.beta*math.Log1p(1/x)) }
	for {
		x := low * math.Exp(rng.ExpFloat64()/l.beta)
		if !l.discrete || math.IsInf(x, 1) {
			return x
		}
		// The ratio is at least 1 − (β+1)/(2·low), which mostly settles it.
		x, u := math.Floor(x), rng.Float64()
		if u < 1-(l.beta+1)/(2*low) || u*paretoExcess(x) <= paretoExcess(low) {
			return x
		}
	}
}
