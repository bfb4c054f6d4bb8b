package powerlaw

import (
	"fmt"
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// plainDistance visits every observation of the tail.
func plainDistance(t *tails, f fit) (distance float64) {
	below := 0.0
	for row := f.row; row < len(t.Values); row++ {
		fitted := 1 - f.atLeast(t.Values[row])
		for tie := range t.Counts[row] {
			if tie == 0 || !t.discrete {
				distance = max(distance, math.Abs(fitted-below/float64(f.used)))
			}
			below++
		}
	}
	return distance
}

// plainClosest measures every candidate in full.
func plainClosest(t *tails) fit {
	best := fit{distance: math.Inf(1)}
	for row := range t.candidates() {
		f := t.fitFrom(row, t.Values[row])
		if f.distance = plainDistance(t, f); f.distance < best.distance {
			best = f
		}
	}
	return best
}

func loaded(sample framework.Sample, discrete bool) *tails {
	t := &tails{discrete: discrete}
	t.load(sample)
	return t
}

func TestSearchMatchesThePlainScan(t *testing.T) {
	laws := []string{"zeta:beta=0.8", "pareto:beta=0.1", "yule:beta=2", "burr:beta=1.5,scale=100", "contaminated:beta=1.2", "logpareto:beta=0.5"}
	for seed := range 10 {
		for _, law := range laws {
			for _, discrete := range []bool{true, false} {
				table := loaded(trial.Draw(t, law, int64(20+10*seed*seed), seed), discrete)
				want := plainClosest(table)
				if got, _ := table.closest(0); got.law != want.law || math.Abs(got.distance-want.distance) > 1e-14 {
					t.Errorf("%s, seed %d: got %+v, want %+v", law, seed, got, want)
				}
				within, _ := table.fitsWithin(0, want.distance+1e-12)
				beyond, _ := table.fitsWithin(0, want.distance-1e-12)
				if !within || beyond {
					t.Errorf("%s, seed %d: fitsWithin does not turn at %g", law, seed, want.distance)
				}
			}
		}
	}
}

func TestEveryCandidateIsFittedOnce(t *testing.T) {
	for _, rows := range []int{3, 66, 67, 515, 5000} {
		met := make([]int, rows-2)
		for f := range loaded(trial.Continuous(1, 0, rows, 1), false).fits(0) {
			met[f.row]++
		}
		for row, times := range met {
			if times != 1 {
				t.Fatalf("row %d of %d was fitted %d times", row, rows, times)
			}
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	samples := map[string]func() framework.Sample{
		"pareto 0.1/n=1e6":  func() framework.Sample { return trial.Draw(b, "pareto:beta=0.1", 1e6, 1) },
		"continuous/n=1e6":  func() framework.Sample { return trial.Continuous(1, 0, 1e6, 1) },
		"shifted/n=1e6":     func() framework.Sample { return trial.Continuous(1, 1, 1e6, 1) },
		"exponential/n=1e6": func() framework.Sample { return trial.Continuous(1e3, 1, 1e6, 1) },
	}
	for _, n := range []int64{1e3, 1e5, 1e7} {
		samples[fmt.Sprintf("zeta 0.8/n=%.0e", float64(n))] = func() framework.Sample { return trial.Draw(b, "zeta:beta=0.8", n, 1) }
	}
	for name, draw := range samples {
		b.Run(name, func(b *testing.B) {
			sample := draw()
			for b.Loop() {
				trial.Run(b, PowerLaw{}, "", sample)
			}
		})
	}
}
