package draw

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func mustRenew(t *testing.T, law *Law, seed, horizon int64) framework.Sample {
	t.Helper()
	table, err := law.Renewals(lawtest.Rand(seed), horizon)
	if err = errors.Join(err, table.Validate()); err != nil || Sum(table) > float64(horizon) {
		t.Fatalf("the draws sum to %g of %d (%v)", Sum(table), horizon, err)
	}
	return table
}

func TestRenewalsMatchSingleDraws(t *testing.T) {
	statistics := lawtest.TableStatistics()
	statistics["sum"] = Sum
	for _, c := range []struct {
		beta    float64
		horizon int64
	}{{0.001, 50}, {0.3, 1e7}, {0.5, 1}, {0.5, 5}, {0.9, 2000}, {1.4, 1500}, {6, 700}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			r, law := seeded(), pareto(c.beta)
			lawtest.Same(t, 5000, func() framework.Sample { return mustRenew(t, law, r.Int64(), c.horizon) }, func() framework.Sample {
				var values []float64
				for room := float64(c.horizon); ; {
					value := plainPareto(r, c.beta)
					if room -= value; room < 0 {
						return framework.Tabulate(values)
					}
					values = append(values, value)
				}
			}, statistics)
		})
	}
}

// With geometric draws each step is a renewal independently of the others, so
// their number is binomial and the unfinished draw is geometric.
func TestRenewalsOfAGeometricLaw(t *testing.T) {
	const p, horizon = 0.9, 1e12
	r, law := seeded(), NewLaw(1, func(j float64) float64 { return math.Pow(1-p, j) })
	number := distuv.Normal{Mu: p * horizon, Sigma: math.Sqrt(p * (1 - p) * horizon)}
	var deciles, ages []float64
	for range 20_000 {
		table := mustRenew(t, law, r.Int64(), horizon)
		deciles = append(deciles, math.Ceil(10*number.CDF(float64(table.N()))))
		ages = append(ages, horizon-Sum(table))
	}
	if err := lawtest.Fit(framework.Tabulate(deciles), func(x float64) float64 { return 1 - x/10 }); err != nil {
		t.Error("number of renewals:", err)
	}
	if err := lawtest.Fit(framework.Tabulate(ages), func(x float64) float64 { return math.Pow(1-p, x+1) }); err != nil {
		t.Error("steps since the last:", err)
	}
}

// There are more than k renewals when k+1 draws fit the horizon, and the last
// is at time t when some partial sum is t and the next draw does not fit.
func TestRenewalsMatchConvolution(t *testing.T) {
	const beta, horizon = 0.7, 300
	survival := func(j int) float64 { return math.Pow(float64(j+1), -beta) }
	var fits, renewalAt [horizon + 2]float64
	for k, sum := 0, [horizon + 1]float64{1}; k <= horizon; k++ {
		var next [horizon + 1]float64
		for time, p := range sum {
			fits[k] += p
			renewalAt[time] += p
			for j := 1; p > 1e-30 && time+j <= horizon; j++ {
				next[time+j] += p * (survival(j-1) - survival(j))
			}
		}
		sum = next
	}
	r, law := seeded(), pareto(beta)
	var numbers, ages []float64
	for range 200_000 {
		table := mustRenew(t, law, r.Int64(), horizon)
		numbers, ages = append(numbers, float64(table.N())), append(ages, horizon-Sum(table))
	}
	if err := lawtest.Fit(framework.Tabulate(numbers), func(k float64) float64 { return fits[int(k)+1] }); err != nil {
		t.Error("number of renewals:", err)
	}
	err := lawtest.Fit(framework.Tabulate(ages), func(x float64) (p float64) {
		for age := int(x) + 1; age <= horizon; age++ {
			p += renewalAt[horizon-age] * survival(age)
		}
		return p
	})
	if err != nil {
		t.Error("steps since the last:", err)
	}
}
