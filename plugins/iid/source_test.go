package iid

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

type source interface {
	framework.QuantileSource
	Survival(x float64) float64
}

// product returns the product of factor(i) over i ≤ j. Beyond 10^6 factors it
// continues as a power of j + shift, which is then right to 10^-11.
func product(factor func(i float64) float64, beta, shift float64) func(j float64) float64 {
	const last = 1_000_000
	products := make([]float64, last+1)
	products[0] = 1
	for i := 1; i <= last; i++ {
		products[i] = products[i-1] * factor(float64(i))
	}
	return func(j float64) float64 {
		return products[int(min(j, last))] * math.Pow((max(j, last)+shift)/(last+shift), -beta)
	}
}

func zeta(beta float64) func(j float64) float64 {
	return func(j float64) float64 { return mathext.Zeta(beta+1, j+1) / mathext.Zeta(beta+1, 1) }
}

func contaminated(beta, share, mean float64) func(j float64) float64 {
	return func(j float64) float64 {
		bulk := 0.0
		for k := j; k < 2*mean+200; k++ {
			bulk += distuv.Poisson{Lambda: mean}.Prob(k)
		}
		return share*bulk + (1-share)*math.Pow(j+1, -beta)
	}
}

// Each law is written here from its definition, apart from the source's code.
func TestSourcesFollowTheirLaws(t *testing.T) {
	for _, c := range []struct {
		source   source
		settings string
		large    int64
		law      func(j float64) float64
	}{
		{&Zeta{}, "beta=0.8", 1e9, zeta(0.8)},
		{&Zeta{}, "beta=0.1", 1e5, zeta(0.1)},
		{&Zeta{}, "beta=3", 1e15, zeta(3)},
		{&Pareto{}, "beta=0.1", 1e5, func(j float64) float64 { return math.Pow(j+1, -0.1) }},
		{&Pareto{}, "beta=1.5", 1e12, func(j float64) float64 { return math.Pow(j+1, -1.5) }},
		{&Pareto{}, "beta=1.5;digits=2", 1e9, func(j float64) float64 { return min(1, math.Pow(j+0.01, -1.5)) }},
		{&Pareto{}, "beta=0.5;digits=15", 1e5, func(j float64) float64 { return min(1, math.Pow(j, -0.5)) }},
		{&Yule{}, "beta=2", 1e14, product(func(i float64) float64 { return i / (i + 2) }, 2, 1.5)},
		{&Yule{}, "beta=0.3", 1e6, product(func(i float64) float64 { return i / (i + 0.3) }, 0.3, 0.65)},
		{&Sibuya{}, "beta=0.7", 1e8, product(func(i float64) float64 { return 1 - 0.7/i }, 0.7, 0.15)},
		{&Burr{}, "beta=1.5;scale=10", 1e10, func(j float64) float64 { return math.Pow(1+j/10, -1.5) }},
		{&Burr{}, "beta=1;rho=-0.5", 1e9, func(j float64) float64 { return math.Pow(1+math.Sqrt(j), -2) }},
		{&Burr{}, "beta=2;rho=3;scale=1e4", 1e6, func(j float64) float64 { return math.Pow(1+j*j*j/1e12, -2.0/3) }},
		{&LogPareto{}, "beta=0.5", 1e6, func(j float64) float64 { return (1 + math.Log(j+1)/2) / math.Sqrt(j+1) }},
		{&InvLogPareto{}, "beta=0.5", 1e8, func(j float64) float64 { return 1 / (1 + math.Log(j+1)) / math.Sqrt(j+1) }},
		{&Contaminated{}, "beta=1.2", 1e11, contaminated(1.2, 0.7, 6)},
		{&Contaminated{}, "beta=1;share=0.2;mean=5000", 1e9, contaminated(1, 0.2, 5000)},
		{&Formula{}, "beta=0.9;survival=(j+1)^-beta * (1 + 1/(j+1)) / 2", 1e8, func(j float64) float64 { return math.Pow(j+1, -1.9) * (j + 2) / 2 }},
		{&Formula{}, "beta=2;survival=j < 3 ? 0.5 : pow(floor(j/3) + 1, -beta)", 1e12, func(j float64) float64 { return min(0.5, math.Pow(math.Floor(j/3)+1, -2)) }},
	} {
		t.Run(c.source.Describe().Name+":"+c.settings, func(t *testing.T) {
			s := lawtest.Configure(t, c.source, c.settings)
			plan, err := s.Plan(c.large)
			if want := lawtest.Params(c.settings)["beta"].Number; err != nil || plan.Beta != want || plan.Notes != nil {
				t.Errorf("the plan is %+v (%v)", plan, err)
			}
			for j := 0.0; j < 1e13; j = math.Floor(1.5*j) + 1 {
				if got, want := s.Survival(j), c.law(j); !(math.Abs(got/want-1) < 1e-9) {
					t.Fatalf("P(S > %g) is %.12g, want %.12g", j, got, want)
				}
			}
			lawtest.Source(t, s, c.large, c.law)
		})
	}
}

func TestEverySourceAtTheEndsOfItsRange(t *testing.T) {
	for _, blank := range Plugin().Sources[:9] { // the laws on whole numbers
		name := blank.Describe().Name
		at := func(beta float64) framework.Source {
			settings := fmt.Sprint("beta=", beta)
			switch name {
			case "formula":
				settings += ";survival=(j+1)^-beta"
			case "sibuya":
				settings = fmt.Sprint("beta=", min(beta, 1-1e-12))
			}
			return lawtest.Configure(t, blank, settings)
		}
		for _, beta := range []float64{1e-300, 1e-20, 0.001} {
			if name == "formula" && beta < 0.001 {
				continue // refused: it does not fall within float64
			}
			if _, err := at(beta).Draw(framework.DrawRequest{N: 1e5, Rand: lawtest.Rand(1)}); !errors.Is(err, draw.ErrOverflow) {
				t.Errorf("%s, β = %g: got the error %v, want an overflow", name, beta, err)
			}
		}
		if got := lawtest.Draw(t, at(0.1), framework.DrawRequest{N: 1e5, Rand: lawtest.Rand(1)}); got.CountAbove(1<<64) == 0 || !got.Whole() {
			t.Errorf("%s, β = 0.1: no value exceeds 2^64, or one is not whole", name)
		}
		if got := lawtest.Draw(t, at(100), framework.DrawRequest{N: 1000, Rand: lawtest.Rand(1)}); got.Values[0] != 1 || got.CountAbove(30) > 0 {
			t.Errorf("%s, largest β: got %v", name, got)
		}
		if _, err := at(0.1).Plan(1e12); err == nil || !strings.Contains(err.Error(), "distinct values") {
			t.Errorf("%s: 10^12 values at β = 0.1 are planned with the error %v", name, err)
		}
	}
}

// The figures are what commit 9113fd9 draws. Values this large show the last bit of a law.
func TestSeedsKeepTheirSamples(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round exp and log differently")
	}
	for _, c := range []struct {
		source  framework.Source
		rows    int
		largest float64
	}{
		{&Zeta{Beta: 0.1}, 2815, 8.101270749886861e+33},
		{&Yule{Beta: 0.1}, 2840, 1.0160999894299037e+40},
		{&Sibuya{Beta: 0.1}, 2783, 7.645072522522257e+33},
		{&Burr{Beta: 0.1, Rho: -1, Scale: 3}, 3270, 1.8658507444310857e+41},
		{&Pareto{Beta: 2, Digits: 12}, 5000, 36.179849556681},
	} {
		values := lawtest.Draw(t, c.source, framework.DrawRequest{N: 5000, Rand: rand.New(rand.NewPCG(1, 2))}).Values
		if len(values) != c.rows || values[c.rows-1] != c.largest {
			t.Errorf("%T: %d distinct values up to %v", c.source, len(values), values[len(values)-1])
		}
	}
}

func TestParetoKeepsItsDecimals(t *testing.T) {
	s := lawtest.Configure(t, &Pareto{}, "beta=2;digits=2")
	sample := lawtest.Draw(t, s, framework.DrawRequest{N: 1e6, Rand: lawtest.Rand(1)})
	for i, got := range sample.Values[:100] {
		want := framework.ParseValue(fmt.Sprintf("1.%02d", i)).Number
		if p := s.Survival(got); got != want || math.Abs(p-math.Pow(want+0.01, -2)) > 1e-12 {
			t.Errorf("the value %v with the tail %g stands for %v", got, p, want)
		}
	}
}

func TestBurrRefusesRhoZero(t *testing.T) {
	_, err := framework.Configure(&Burr{}, lawtest.Params("beta=1;rho=0"))
	if refusal, ok := errors.AsType[*framework.ParamError](err); !ok || refusal.Param != "rho" {
		t.Errorf("got %v", err)
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, c := range []struct {
		source   framework.Source
		settings string
		n        int64
	}{
		{&Zeta{}, "beta=0.8", 100}, {&Zeta{}, "beta=0.8", 1e4}, {&Zeta{}, "beta=0.8", 1e6}, {&Zeta{}, "beta=0.8", 1e9},
		{&Pareto{}, "beta=0.1", 1e4}, {&Pareto{}, "beta=2;digits=12", 5000}, {&Formula{}, "beta=0.8;survival=(j+1)^-beta", 1e4},
	} {
		b.Run(fmt.Sprintf("%s:%s/n=%d", c.source.Describe().Name, c.settings, c.n), func(b *testing.B) {
			s, req := lawtest.Configure(b, c.source, c.settings), framework.DrawRequest{N: c.n, Rand: lawtest.Rand(1)}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := s.Draw(req); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
