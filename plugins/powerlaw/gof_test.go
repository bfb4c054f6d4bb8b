package powerlaw

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// plfit 0.9.4 and poweRlaw 0.70.6 give about 0.69; the Monte Carlo error here is 0.015.
func TestPValueOfMobyDick(t *testing.T) {
	e := trial.Run(t, PowerLaw{}, "gof=1000", published(t, "moby-words.txt"))
	p := trial.Extra(t, e, "p")
	trial.Near(t, "p", p, 0.69, 0.05)
	if !strings.Contains(e.Note, fmt.Sprintf("p = %.3g", p)) {
		t.Errorf("the note %q lacks the p-value", e.Note)
	}
}

// The mean of 200 uniform p-values has the standard deviation 0.02.
func TestPValueIsUniformUnderThePowerLaw(t *testing.T) {
	const samples = 200
	for name, draw := range map[string]func(seed int) framework.Sample{
		"discrete":   func(seed int) framework.Sample { return trial.Draw(t, "zeta:beta=1.2", 300, seed) },
		"continuous": func(seed int) framework.Sample { return trial.Continuous(1, 0, 100, seed) },
	} {
		var sum float64
		for seed := range samples {
			e, err := PowerLaw{Xmin: new(2.0), GOF: 40}.Estimate(draw(seed), framework.Options{Level: 0.95, Rand: trial.Rand(samples + seed)})
			if err != nil {
				t.Fatal(err)
			}
			sum += trial.Extra(t, e, "p")
		}
		trial.Near(t, "the mean p-value of "+name+" data", sum/samples, 0.5, 0.065)
	}
}

func TestGeometricDataAreRejected(t *testing.T) {
	var sample framework.Sample
	for x := range 14 {
		sample.Values, sample.Counts = append(sample.Values, float64(x+1)), append(sample.Counts, 1<<(13-x))
	}
	if e := trial.Diagnose(t, PowerLaw{}, "xmin=2,gof=100", sample); trial.Extra(t, e, "p") != 0 || !strings.Contains(e.Note, "rejected") {
		t.Errorf("got %+v", e)
	}
}

func TestSyntheticSamplesHaveTheFittedLaw(t *testing.T) {
	const total = 200_000
	for _, beta := range []float64{0.3, 2.5} {
		for _, n := range []int64{4, total} {
			data := framework.Sample{Values: []float64{0, 1, 2}, Counts: []int64{n / 4, n / 4, n / 2}}
			model, err := newSynthesiser(data, fit{law: law{beta: beta, xmin: 2, discrete: true}, used: n / 2})
			if err != nil {
				t.Fatal(err)
			}
			rng, above := trial.Rand(1), map[float64]int64{-1: 0, 0: 0, 1: 0, 2: 0, 3: 0, 10: 0, 30: 0, 1e4: 0, 1e9: 0}
			for range total / n {
				sample, err := model.draw(rng)
				if err != nil || sample.Validate() != nil || !sample.Whole() {
					t.Fatalf("drew %+v, %v", sample, err)
				}
				for x := range above {
					above[x] += sample.CountAbove(x)
				}
			}
			for x, count := range above {
				p := 0.75 - x/4
				if x >= 1 {
					p = 0.5 * mathext.Zeta(beta+1, x+1) / mathext.Zeta(beta+1, 2)
				}
				trial.Near(t, fmt.Sprintf("with β = %g and n = %d, the count above %g", beta, n, x), float64(count), total*p, 4*math.Sqrt(total*p*(1-p)))
			}
		}
	}
}

func TestPValueLimits(t *testing.T) {
	awkward := trial.Awkward()
	if e := trial.Run(t, PowerLaw{}, "gof=5,discrete=false", awkward["counts near 1e9"]); !e.OverLimit {
		t.Errorf("a billion continuous draws gave %+v", e)
	}
	if e := trial.Run(t, PowerLaw{}, "gof=5", awkward["the whole range"]); e.Status != framework.StatusOK || !strings.HasPrefix(e.Note, "no p-value") {
		t.Errorf("draws past the largest number gave %+v", e)
	}
}

func BenchmarkGoodnessOfFit(b *testing.B) {
	moby := trial.File(b, "moby-words.txt")
	for b.Loop() {
		trial.Run(b, PowerLaw{}, "gof=1000", moby)
	}
}
