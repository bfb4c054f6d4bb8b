package hill

import (
	"reflect"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// sweep is Hill's and the moment estimator at k = 5, 10 … 1000.
func sweep() (methods []framework.Estimator) {
	for k := 5.0; k <= 1000; k += 5 {
		methods = append(methods, Hill{K: framework.NumberOrWord{Number: k}})
	}
	for k := 5.0; k <= 1000; k += 5 {
		methods = append(methods, Moment{K: framework.NumberOrWord{Number: k}})
	}
	return methods
}

func runAll(tb testing.TB, methods []framework.Estimator, sample framework.Sample) {
	opts := framework.Options{Level: 0.95, Memo: new(framework.Memo)}
	for _, method := range methods {
		if _, err := method.Estimate(sample, opts); err != nil {
			tb.Fatal(err)
		}
	}
}

func TestSweepAllocatesNothingForEachK(t *testing.T) {
	methods, sample := sweep(), trial.Continuous(0.5, 0, 5000, 1)
	if allocations := testing.AllocsPerRun(3, func() { runAll(t, methods, sample) }); allocations > 25 {
		t.Errorf("%d estimates made %g allocations", len(methods), allocations)
	}
}

func TestMemoChangesNoResult(t *testing.T) {
	for _, sample := range []framework.Sample{trial.Continuous(1, 0.5, 1200, 1), trial.Draw(t, "zeta:beta=0.5", 1200, 1)} {
		sample = trial.Shuffled(sample, 1)
		var methods []framework.Estimator
		for _, method := range Plugin().Estimators {
			for _, settings := range []string{"", "k=30", "k=290", "k=100,jitter=true", "jitter=false"} {
				configured, err := framework.Configure(method, trial.Params(settings))
				if err != nil {
					t.Fatal(err)
				}
				methods = append(methods, configured)
			}
		}
		memo, shared := new(framework.Memo), make([]framework.Estimate, len(methods))
		for _, i := range trial.Rand(1).Perm(len(methods)) {
			shared[i], _ = methods[i].Estimate(sample, framework.Options{Rand: trial.Rand(i), Memo: memo})
		}
		for i, method := range methods {
			if alone, err := method.Estimate(sample, framework.Options{Rand: trial.Rand(i)}); err != nil || !reflect.DeepEqual(alone, shared[i]) {
				t.Errorf("%T%+v gives %+v, %v alone, but %+v with others", method, method, alone, err, shared[i])
			}
		}
	}
}

func BenchmarkSweep(b *testing.B) {
	methods, sample := sweep(), trial.Continuous(2, 0, 5000, 1)
	b.ReportAllocs()
	for b.Loop() {
		runAll(b, methods, sample)
	}
}
