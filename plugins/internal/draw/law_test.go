package draw

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func pareto(beta float64) *Law {
	return NewLaw(1, func(j float64) float64 { return math.Pow(j+1, -beta) })
}

// plainPareto is the plain method: one uniform for each value.
func plainPareto(r *rand.Rand, beta float64) float64 {
	return math.Floor(math.Pow(1-r.Float64(), -1/beta))
}

func mustTable(tb testing.TB, law *Law, r *rand.Rand, n int64) framework.Sample {
	tb.Helper()
	table, err := law.Table(r, n)
	if err = errors.Join(err, table.Validate()); err != nil {
		tb.Fatal(err)
	}
	return table
}

func TestTableMatchesSingleDraws(t *testing.T) {
	for _, beta := range []float64{0.1, 0.8, 3} {
		for _, n := range []int64{1, 150} {
			t.Run(fmt.Sprint(beta, n), func(t *testing.T) {
				r, law := seeded(), pareto(beta)
				lawtest.Same(t, 4000, func() framework.Sample { return mustTable(t, law, r, n) }, func() framework.Sample {
					values := make([]float64, n)
					for i := range values {
						values[i] = plainPareto(r, beta)
					}
					return framework.Tabulate(values)
				}, lawtest.TableStatistics())
			})
		}
	}
}

func TestSearchFindsTheExactQuantile(t *testing.T) {
	for name, survival := range map[string]func(j float64) float64{
		"power":     func(j float64) float64 { return math.Pow(j+1, -0.7) },
		"geometric": func(j float64) float64 { return math.Exp(-j / 1e5) },
		"stairs":    func(j float64) float64 { return math.Pow(10, -math.Floor(math.Log10(j))) },
		"bounded":   func(j float64) float64 { return max(0, 1-j/1e6) },
		"far atom":  func(j float64) float64 { return min(1, max(0, 1e9-j)) },
	} {
		r, law := seeded(), NewLaw(1, survival)
		for range 200 {
			at := law.start()
			for level := r.ExpFloat64(); level < 14; level = at.hazard + r.ExpFloat64() {
				var err error
				if level < law.head[len(law.head)-1] {
					i := law.firstAbove(level)
					at = cursor{j: float64(i + 1), hazard: law.head[i]}
				} else {
					at, err = law.search(at, level, math.MaxFloat64)
				}
				if p := math.Exp(-level); err != nil || survival(at.j) >= p || (at.j > 1 && survival(at.j-1) < p) {
					t.Fatalf("%s: %g is not the first value with a tail below %g (%v)", name, at.j, p, err)
				}
			}
		}
	}
}

func TestTableIgnoresEarlierDraws(t *testing.T) {
	used := pareto(0.5)
	mustTable(t, used, seeded(), 100_000)
	if _, err := used.Renewals(seeded(), 1e9); err != nil {
		t.Fatal(err)
	}
	if got, want := mustTable(t, used, seeded(), 1000), mustTable(t, pareto(0.5), seeded(), 1000); !reflect.DeepEqual(got, want) {
		t.Error("a used law and a fresh one draw different tables from one seed")
	}
}

func TestTableReportsWhatItCannotDraw(t *testing.T) {
	if _, err := pareto(0.001).Table(seeded(), 100); !errors.Is(err, ErrOverflow) {
		t.Errorf("half the draws overflow, but the error is %v", err)
	}
	broken := NewLaw(1, func(j float64) float64 { return 0.1 + math.Sqrt(1e4-j)/200 })
	if _, err := broken.Table(seeded(), 100_000); err == nil || !strings.Contains(err.Error(), "NaN") {
		t.Errorf("the law is NaN beyond 10000, but the error is %v", err)
	}
}

// A Pareto table has about Γ(1 − 1/(β+1))·(βn)^(1/(β+1)) rows (Karlin's occupancy scheme).
func TestCheckSize(t *testing.T) {
	for _, beta := range []float64{0.3, 0.8} {
		full := math.Pow(MaxRows/math.Gamma(1-1/(beta+1)), beta+1) / beta
		if err := pareto(beta).CheckSize(int64(0.9 * full)); err != nil {
			t.Errorf("β = %g: %v", beta, err)
		}
		if pareto(beta).CheckSize(int64(1.5*full)) == nil {
			t.Errorf("β = %g: n = %g is accepted", beta, 1.5*full)
		}
	}
}
