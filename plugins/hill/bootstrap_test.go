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

// plainResample draws from x, and sorts in decreasing order.
func plainResample(x []float64, size int64, rng *rand.Rand) []float64 {
	resample := make([]float64, size)
	for i := range resample {
		resample[i] = x[rng.IntN(len(x))]
	}
	slices.Sort(resample)
	slices.Reverse(resample)
	return resample
}

// plainRisk returns (M₂ − 2M₁²)² of one resample at each of ks.
func plainRisk(x []float64, size int64, ks []int, rng *rand.Rand) []float64 {
	resample := plainResample(x, size, rng)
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
		{"several stretches", trial.Continuous(1, 0.9, 70_001, 1), 21_000, []int{2000, 9800, 9900, 19_700, 20_999}, 40},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			rng, x := trial.Rand(2), descending(c.sample)
			plain := make([][]float64, len(c.ks))
			for range c.resamples {
				for i, risk := range plainRisk(x, c.size, c.ks, rng) {
					plain[i] = append(plain[i], risk)
				}
			}
			plan := resampling{size: c.size, lastK: slices.Max(c.ks)}
			batches := [2][]batch{newBatches(plan, c.resamples, rng), newBatches(resampling{size: 2, lastK: 1}, c.resamples, rng)}
			fast := bootstrapRisks(newPopulation(ranked.Of(c.sample, nil)), batches, math.Inf(1), 2)[0]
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

func TestGivingUpChangesNoChoice(t *testing.T) {
	t.Parallel()
	var gaveUp, unsure int
	for seed := range 8 {
		rng := trial.Rand(seed)
		sample := []framework.Sample{trial.Draw(t, "pareto:beta=1", 40_000, seed), trial.Continuous(2, 1, 20_000, seed)}[seed%2]
		r := ranked.Of(sample, nil).Jitter(rng)
		plans, _ := planResampling(r, 2)
		data, batches := newPopulation(r), [2][]batch{newBatches(plans[0], 150, rng), newBatches(plans[1], 150, rng)}
		plain := bootstrapRisks(data, batches, math.Inf(1), 1)
		want, _, _ := chooseK(plain, r.N, float64(plans[0].size))
		// So narrow a margin gives up the minimum itself, which must not go unnoticed.
		for _, margin := range []float64{1, 0.3} {
			risks := bootstrapRisks(data, batches, margin, 2)
			for k := 2; k < len(risks[0].sums); k++ {
				ratio := risks[0].at(k) / plain[0].at(k)
				if kept := risks[0].kept(k, k+1); ratio > 1+1e-9 || kept && ratio < 1-1e-9 {
					t.Fatalf("at k = %d (kept: %t) the risk is %g times the plain one", k, kept, ratio)
				} else if !kept {
					gaveUp++
				}
			}
			if got, _, sure := chooseK(risks, r.N, float64(plans[0].size)); !sure {
				unsure++
			} else if !reflect.DeepEqual(got, want) {
				t.Errorf("seed %d: got %+v, want %+v", seed, got, want)
			}
		}
	}
	if gaveUp == 0 || unsure == 0 || unsure > 8 {
		t.Errorf("%d k were given up, and %d choices unsure", gaveUp, unsure)
	}
}

// The figures are those of the first release, which read every k of every resample.
func TestBootstrapKeepsItsReleasedNumbers(t *testing.T) {
	e := trial.Run(t, Hill{}, "", trial.Draw(t, "zeta:beta=0.8", 50_000, 1))
	trial.Near(t, "k₁", trial.Extra(t, e, "k1"), 15408, 0)
	trial.Near(t, "k₂", trial.Extra(t, e, "k2"), 10913, 0)
	trial.Near(t, "β", e.Beta, 0.8057300181854236, 1e-14)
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
