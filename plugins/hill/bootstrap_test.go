package hill

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// plainRisk draws one resample, sorts it, and returns (M₂ − 2M₁²)² at each of ks.
func plainRisk(x []float64, size int64, ks []int, rng *rand.Rand) []float64 {
	resample := make([]float64, size)
	for i := range resample {
		resample[i] = x[rng.IntN(len(x))]
	}
	slices.Sort(resample)
	slices.Reverse(resample)
	var risks []float64
	for _, k := range ks {
		var m1, m2 float64
		for _, v := range resample[:k] {
			excess := math.Log(v / resample[k])
			m1, m2 = m1+excess/float64(k), m2+excess*excess/float64(k)
		}
		contrast := m2 - 2*m1*m1
		risks = append(risks, contrast*contrast)
	}
	return risks
}

func TestRisksMatchPlainResampling(t *testing.T) {
	for _, c := range []struct {
		name      string
		sample    framework.Sample
		size      int64
		ks        []int
		resamples int
	}{
		{"tiny", framework.Tabulate([]float64{1, 2, 3, 5, 9, 20, 50}), 6, []int{1, 2, 3, 4, 5}, 40_000},
		{"many draws of each value", framework.Tabulate([]float64{1, 2, 30}), 40, []int{10, 20, 39}, 10_000},
		{"tied", trial.Draw(t, "zeta:beta=0.8", 1500, 1), 1000, []int{2, 30, 300, 700, 999}, 1500},
		{"several stretches", trial.Continuous(1, 0.9, 70_001, 1), 49_000, []int{5000, 22_900, 23_000, 46_000, 48_999}, 40},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng, x := trial.Rand(2), descending(c.sample)
			plain := make([][]float64, len(c.ks))
			for range c.resamples {
				for i, risk := range plainRisk(x, c.size, c.ks, rng) {
					plain[i] = append(plain[i], risk)
				}
			}
			plan := resampling{size: c.size, lastK: slices.Max(c.ks)}
			squads := [2][]squad{newSquads(plan, c.resamples, rng), newSquads(resampling{size: 2, lastK: 1}, c.resamples, rng)}
			fast := bootstrapRisks(newPopulation(ranked.Of(c.sample, nil)), squads, math.Inf(1), 2)[0]
			for i, k := range c.ks {
				mean, sd := stat.MeanStdDev(plain[i], nil)
				trial.Near(t, "the risk", fast.at(k)/float64(c.resamples), mean, 4*sd*math.Sqrt(2/float64(c.resamples)))
			}
		})
	}
}

func TestChooseK(t *testing.T) {
	valley := func(lastK, bottom int) *risk {
		r := newRisk(lastK)
		for k := range r.sums {
			r.sums[k] = (1 + math.Abs(float64(k-bottom))) * math.Pow(float64(k), 4)
		}
		return r
	}
	// With k₁ = 100 = √n₁ the factor is 3^−½, and 100²/80/√3 = 72.2.
	want := choice{k: 72, extras: []framework.Extra{{Name: "k1", Value: 100}, {Name: "k2", Value: 80}}}
	risks := [2]*risk{valley(500, 100), valley(400, 80)}
	if got, refused, sure := chooseK(risks, 14143, 1e4); !reflect.DeepEqual(got, want) || refused != nil || !sure {
		t.Errorf("got %+v, %v", got, refused)
	}
	risks[0].sums[3] /= 1000
	if got, refused, sure := chooseK(risks, 14143, 1e4); !reflect.DeepEqual(got, want) || refused != nil || !sure {
		t.Errorf("past a false minimum, got %+v, %v", got, refused)
	}
	risks[0].giveUp(0.5)
	if got, _, sure := chooseK(risks, 14143, 1e4); sure {
		t.Errorf("a k that was given up gave %+v", got)
	}
	if got, refused, _ := chooseK([2]*risk{valley(500, 0), valley(400, 400)}, 14143, 1e4); refused == nil {
		t.Errorf("with k₂ always above k₁, got %+v", got)
	}
}

// The program of Voitalov et al. gives 1.10 to 1.12. One run has a standard deviation near 0.007.
func TestBootstrapOnCAIDA(t *testing.T) {
	caida := trial.File(t, "caida-degrees.dat")
	var betas []float64
	for seed := range 9 {
		e, err := Hill{K: framework.NumberOrWord{Word: "bootstrap"}, Resamples: 500}.Estimate(caida, framework.Options{Level: 0.95, Rand: trial.Rand(seed)})
		if err != nil {
			t.Fatal(err)
		}
		betas = append(betas, e.Beta)
	}
	trial.Near(t, "the mean β", stat.Mean(betas, nil), 1.11, 0.01)
}
