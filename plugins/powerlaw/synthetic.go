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

var (
	errTooManyDraws = fmt.Errorf("a synthetic sample would hold more than %d different values, the limit of gof; raise xmin or leave out gof", draw.MaxRows)
	errOverflow     = errors.New("draws from the fitted law pass the largest number, 1.8e308")
)

// synthesiser draws samples of the data's size: from the data below xmin, and
// from the fitted law above it.
type synthesiser struct {
	fit
	n     int64
	body  framework.Sample
	whole *draw.Law // the fitted law, when discrete
}

func newSynthesiser(sample framework.Sample, f fit) (*synthesiser, error) {
	end, _ := slices.BinarySearch(sample.Values, f.xmin)
	s := &synthesiser{fit: f, n: sample.N(), body: framework.Sample{Values: sample.Values[:end], Counts: sample.Counts[:end]}}
	if f.discrete {
		s.whole = draw.PowerLaw(f.beta, f.xmin)
	}
	if f.used > draw.MaxRows && (!f.discrete || s.whole.CheckSize(f.used) != nil) {
		return nil, errTooManyDraws
	}
	return s, nil
}

func (s *synthesiser) draw(rng *rand.Rand) (framework.Sample, error) {
	size := draw.Split(rng, s.n, float64(s.used), float64(s.n-s.used))
	body := draw.Resample(rng, s.body, s.n-size)
	tail, err := s.drawTail(rng, size)
	switch {
	case errors.Is(err, draw.ErrOverflow):
		return framework.Sample{}, errOverflow
	case err != nil:
		return framework.Sample{}, errTooManyDraws
	}
	return framework.Sample{Values: append(body.Values, tail.Values...), Counts: append(body.Counts, tail.Counts...)}, nil
}

func (s *synthesiser) drawTail(rng *rand.Rand, size int64) (framework.Sample, error) {
	if s.discrete {
		return s.whole.Table(rng, size)
	}
	// Rényi's representation gives exponential draws in increasing order.
	values, level := make([]float64, size), 0.0
	for i := range values {
		level += rng.ExpFloat64() / float64(len(values)-i)
		if values[i] = s.xmin * math.Exp(level/s.beta); math.IsInf(values[i], 1) {
			return framework.Sample{}, draw.ErrOverflow
		}
	}
	return framework.Tabulate(values), nil
}
