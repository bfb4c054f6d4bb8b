package chains

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

type chain interface {
	framework.QuantileSource
	model
	Survival(t float64) float64
}

type example struct {
	chain    chain
	settings string
	large    int64 // a number of returns with some 10^5 distinct lengths
}

func examples() []example {
	return []example{
		{&Bessel{}, "beta=0.5", 1e7},
		{&Bessel{}, "beta=0.2;h=-0.5", 1e5},
		{&Bessel{}, "delta=0.8;h=0.7", 1e9},
		{&Bessel{}, "beta=1.3", 1e12},
		{&Myklebust{}, "beta=0.6", 1e7},
		{&Myklebust{}, "beta=1.5;law=lomax", 1e12},
		{&Branching{}, "beta=0.3", 1e6},
		{&Branching{}, "beta=0.8", 1e9},
	}
}

func (e example) String() string { return e.chain.Describe().Name + ":" + e.settings }

func (e example) with(t *testing.T, more string) chain {
	t.Helper()
	return lawtest.Configure(t, e.chain, e.settings+";"+more)
}

// Each Survival is itself tested against the chain's definition.
func TestReturnTimesFollowTheirLaw(t *testing.T) {
	for _, e := range examples() {
		t.Run(e.String(), func(t *testing.T) { lawtest.Source(t, e.with(t, "stop=returns"), e.large, e.with(t, "").Survival) })
	}
}

func TestAReconfiguredChainDrawsFromItsNewLaw(t *testing.T) {
	for _, blank := range Plugin().Sources {
		lawtest.Reconfigures(t, blank, "beta=0.4;stop=returns", "beta=0.9;stop=returns")
	}
}

// The simple walk has P(S > 2m) = C(2m, m)/4^m, which is 0.273 at m = 4 and 0.246 at m = 5.
func TestQuantileOfAReturnTime(t *testing.T) {
	if x, err := lawtest.Configure(t, &Bessel{}, "beta=0.5").Quantile(100, 0.25); x != 10 || err != nil {
		t.Errorf("got %g (%v), want 10", x, err)
	}
	if x, err := (&Myklebust{Beta: 0.001}).Quantile(100, 0.25); err == nil {
		t.Errorf("got %g for a size of 4^1000", x)
	}
}

func TestStepsFollowTheLaw(t *testing.T) {
	const longest = 300
	for _, e := range examples() {
		c, r := e.with(t, ""), lawtest.Rand(2)
		excursions := make([]float64, 30_000)
		for i := range excursions {
			length := 1.0
			for x := c.step(r, 0); x > c.facts().atomTop && length <= longest; length++ {
				x = c.step(r, x)
			}
			excursions[i] = length
		}
		if err := lawtest.Fit(framework.Tabulate(excursions), func(x float64) float64 {
			if x > longest {
				return 0
			}
			return c.Survival(x)
		}); err != nil {
			t.Errorf("%v: %v", e, err)
		}
	}
}

func TestDrawnReturnsMatchSteps(t *testing.T) {
	statistics := lawtest.TableStatistics()
	statistics["unfinished excursion"] = func(s framework.Sample) float64 { return s.Chain.Censored }
	statistics["first return"] = func(s framework.Sample) float64 { return s.Chain.Times[min(1, s.N())] }
	statistics["middle visit"] = func(s framework.Sample) float64 { return s.Chain.Times[s.N()/2] }
	for _, e := range examples() {
		for _, n := range []int64{4, 401} {
			t.Run(fmt.Sprint(e, "/", n), func(t *testing.T) {
				req := framework.DrawRequest{N: n, Rand: lawtest.Rand(3), Need: framework.VisitTimes}
				fast, plain := e.with(t, ""), e.with(t, "simulate=steps")
				lawtest.Same(t, 4000,
					func() framework.Sample { return lawtest.Draw(t, fast, req) },
					func() framework.Sample { return lawtest.Draw(t, plain, req) }, statistics)
			})
		}
	}
}

func TestListsAgreeWithTheTableAndLeaveItAlone(t *testing.T) {
	for _, e := range examples() {
		for _, mode := range []string{"", "stop=returns", "simulate=steps", "simulate=steps;stop=returns"} {
			if mode == "simulate=steps;stop=returns" && e.with(t, "").facts().beta < 0.8 {
				continue // too long a walk
			}
			c := e.with(t, mode)
			for n := int64(1); n < 40; n++ {
				plan, err := c.Plan(n)
				if err != nil {
					t.Fatal(err)
				}
				bare := lawtest.Draw(t, c, framework.DrawRequest{N: n, Rand: lawtest.Rand(n)})
				full := lawtest.Draw(t, c, framework.DrawRequest{N: n, Rand: lawtest.Rand(n), Need: plan.Gives, Want: framework.VisitTimes, Diagnose: true})
				if err := checkConventions(full, n, strings.Contains(mode, "stop"), plan.Gives.Has(framework.Path), c.facts().atomTop); err != nil {
					t.Fatalf("%v;%s, n = %d: %v", e, mode, n, err)
				}
				if full.Chain.Times, full.Chain.Path = nil, nil; !reflect.DeepEqual(bare, full) {
					t.Fatalf("%v;%s, n = %d: asking for lists changed %v to %v", e, mode, n, bare, full)
				}
			}
		}
	}
}

func checkConventions(s framework.Sample, n int64, countsReturns, hasPath bool, atomTop float64) error {
	c := s.Chain
	if c.Visits != s.N()+1 || int64(len(c.Times)) != c.Visits || c.Times[0] != 0 || c.Times[s.N()]+c.Censored != c.Horizon {
		return fmt.Errorf("%d returns do not fit %+v", s.N(), c)
	}
	if (countsReturns && (s.N() != n || c.Censored != 0)) || (!countsReturns && c.Horizon != float64(n)) {
		return fmt.Errorf("the chain stopped at %+v", c)
	}
	var gaps, visits []float64
	for i, time := range c.Times[1:] {
		gaps = append(gaps, time-c.Times[i])
	}
	if table := framework.Tabulate(gaps); c.Horizon < 1<<53 && (!slices.Equal(table.Values, s.Values) || !slices.Equal(table.Counts, s.Counts)) {
		return fmt.Errorf("the visit times give the table %v, not %v", table, s)
	}
	for time, x := range c.Path {
		if x <= atomTop {
			visits = append(visits, float64(time))
		}
	}
	if hasPath && (float64(len(c.Path)) != c.Horizon+1 || !slices.Equal(visits, c.Times)) {
		return fmt.Errorf("a path of %d states visits at %v, not %v", len(c.Path), visits, c.Times)
	}
	return nil
}

// With β = 100, η lies in (1, 2] but for a chance of 2^-100.
func TestReturnAtTheHorizonIsCompleted(t *testing.T) {
	for _, simulate := range []string{"returns", "steps"} {
		c := lawtest.Configure(t, &Myklebust{}, "beta=100;simulate="+simulate)
		for n, want := range map[int64]framework.Chain{1: {Horizon: 1, Visits: 1, Censored: 1}, 6: {Horizon: 6, Visits: 4}, 7: {Horizon: 7, Visits: 4, Censored: 1}} {
			if got := lawtest.Draw(t, c, framework.DrawRequest{N: n, Rand: lawtest.Rand(1)}); !reflect.DeepEqual(*got.Chain, want) {
				t.Errorf("simulate = %s, n = %d: got %+v, want %+v", simulate, n, *got.Chain, want)
			}
		}
	}
}

// The simple walk's last visit to 0 follows the arcsine law (Lévy).
func TestLastVisitAtAHugeHorizon(t *testing.T) {
	const n = 1e10
	c, r := lawtest.Configure(t, &Bessel{}, "beta=0.5"), lawtest.Rand(4)
	deciles := make([]float64, 1000)
	for i := range deciles {
		share := lawtest.Draw(t, c, framework.DrawRequest{N: n, Rand: r}).Chain.Censored / n
		deciles[i] = math.Ceil(20 / math.Pi * math.Asin(math.Sqrt(share)))
	}
	if err := lawtest.Fit(framework.Tabulate(deciles), func(x float64) float64 { return 1 - x/10 }); err != nil {
		t.Error(err)
	}
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		settings string
		req      framework.DrawRequest
		want     string
	}{
		{"beta=0.5", framework.DrawRequest{N: 2e15}, "limit of 1000000000000000"},
		{"beta=0.5;simulate=steps", framework.DrawRequest{N: 2e9}, `use simulate = "returns"`},
		{"beta=0.5", framework.DrawRequest{N: 10, Need: framework.Path}, `must be "steps"`},
		{"beta=0.5;simulate=steps", framework.DrawRequest{N: 1e8, Need: framework.Path}, "path, of which the limit"},
		{"beta=3", framework.DrawRequest{N: 1e9, Need: framework.VisitTimes}, "visit times, of which the limit"},
		{"beta=0.2;stop=returns", framework.DrawRequest{N: 1e12}, "would give more than the limit"},
		{"beta=1e-9;simulate=steps", framework.DrawRequest{N: 100, Need: framework.Path}, "range of a float64"},
	} {
		c.req.Rand = lawtest.Rand(1)
		if _, err := lawtest.Configure(t, &Myklebust{}, c.settings).Draw(c.req); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, n = %d: got %v, want an error with %q", c.settings, c.req.N, err, c.want)
		}
	}
	long := lawtest.Draw(t, lawtest.Configure(t, &Myklebust{}, "beta=3"), framework.DrawRequest{N: 1e7, Rand: lawtest.Rand(1), Want: framework.VisitTimes})
	if long.Chain.Times != nil {
		t.Errorf("%d visit times were listed for a mere curve", len(long.Chain.Times))
	}
}

func TestAChainThatNeverReturns(t *testing.T) {
	for _, simulate := range []string{"returns", "steps"} {
		got := lawtest.Draw(t, lawtest.Configure(t, &Myklebust{}, "beta=1e-9;simulate="+simulate), framework.DrawRequest{N: 1000, Rand: lawtest.Rand(1)})
		if want := (framework.Chain{Horizon: 1000, Visits: 1, Censored: 1000}); got.N() != 0 || !reflect.DeepEqual(*got.Chain, want) {
			t.Errorf("simulate = %s: got %v and %+v", simulate, got, *got.Chain)
		}
	}
	for _, blank := range Plugin().Sources {
		_, err := lawtest.Configure(t, blank, "beta=0.001;stop=returns").Draw(framework.DrawRequest{N: 20_000, Rand: lawtest.Rand(1)})
		if !errors.Is(err, draw.ErrOverflow) {
			t.Errorf("%s: got %v, want an overflow", blank.Describe().Name, err)
		}
	}
}

// fleeing never returns, and is given up after 1000 steps.
type fleeing struct{ model }

func (fleeing) step(_ *rand.Rand, x float64) float64 { return x + 1 }

func (fleeing) facts() facts { return facts{maxSteps: 1000} }

func TestAWalkToTheNthReturnEnds(t *testing.T) {
	if _, err := walk(fleeing{}, framework.DrawRequest{N: 5}, true); err == nil || !strings.Contains(err.Error(), "0 of its 5 returns") {
		t.Errorf("got %v", err)
	}
}

func TestTrajectoryIsTheThinnedPath(t *testing.T) {
	drawn, err := lawtest.Configure(t, &Bessel{}, "beta=0.7;simulate=steps").Draw(
		framework.DrawRequest{N: 10_000, Rand: lawtest.Rand(1), Need: framework.Path, Diagnose: true})
	if err != nil {
		t.Fatal(err)
	}
	series := drawn.Diagnostics[0].Series[0]
	if len(series.X) != 10_000/16+1 {
		t.Fatalf("got %d points, want every 16th step", len(series.X))
	}
	for i, time := range series.X {
		if time != float64(16*i) || series.Y[i] != drawn.Sample.Chain.Path[16*i] {
			t.Fatalf("point %d is (%g, %g)", i, time, series.Y[i])
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, c := range []example{
		{&Bessel{}, "beta=0.7", 1e3}, {&Bessel{}, "beta=0.7", 1e6}, {&Bessel{}, "beta=0.7", 1e8}, {&Branching{}, "beta=0.7", 1e6},
		{&Bessel{}, "beta=0.7;simulate=steps", 1e6}, {&Branching{}, "beta=0.7;simulate=steps", 1e6},
	} {
		b.Run(fmt.Sprint(c, "/n=", c.large), func(b *testing.B) {
			source, req := lawtest.Configure(b, c.chain, c.settings), framework.DrawRequest{N: c.large, Rand: lawtest.Rand(1)}
			b.ReportAllocs()
			for b.Loop() {
				lawtest.Draw(b, source, req)
			}
		})
	}
}

// BenchmarkTable1 draws the 24,000 paths of the paper's table, laws included.
func BenchmarkTable1(b *testing.B) {
	r := lawtest.Rand(1)
	for b.Loop() {
		besselLaws.Clear()
		for _, beta := range []string{"0.5", "0.7", "0.9"} {
			for n := int64(1e3); n <= 1e6; n *= 10 {
				source := lawtest.Configure(b, &Bessel{}, "beta="+beta)
				for range 2000 {
					lawtest.Draw(b, source, framework.DrawRequest{N: n, Rand: r})
				}
			}
		}
	}
}
