package bench_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/plugins"
)

// processID answers with the id of the process that it runs in.
type processID struct{}

func (processID) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "process", Specialist: true}
}

func (processID) Estimate(framework.Sample, framework.Options) (framework.Estimate, error) {
	return framework.Estimate{Beta: float64(os.Getpid())}, nil
}

func ownPlugin() framework.Plugin {
	return framework.Plugin{Name: "own", Estimators: []framework.Estimator{processID{}}}
}

func TestScoresAgreeWithHillsExactLawAndWithTheStoredEstimates(t *testing.T) {
	t.Parallel()
	run, err := bench.New(plugins.All()...).Run(t.Context(), "testdata/pareto.toml", bench.RunOptions{Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	onXi, err := bench.Open(run.Dir, bench.OpenOptions{Scale: "xi"})
	if err != nil {
		t.Fatal(err)
	}
	estimates, err := onXi.Estimates(onXi.Scores...)
	if err != nil {
		t.Fatal(err)
	}
	// On Pareto values, k times Hill's ξ over the true ξ has the gamma law of shape k.
	for i, k := range []float64{25, 100} {
		if got, want := run.Scores[i].Bias, 2/(k-1); !(math.Abs(got.Value-want) < 4*got.MCSE) {
			t.Errorf("k = %g: the bias of β is %+v, want %g", k, got, want)
		}
		s := onXi.Scores[i]
		if want := 0.5 / math.Sqrt(k); !(math.Abs(s.RMSE.Value-want) < 4*s.RMSE.MCSE) {
			t.Errorf("k = %g: the RMSE of ξ is %+v, want %g", k, s.RMSE, want)
		}
		if again := score.Of(estimates[i], s.Target); again.OK != 1000 || again.RMSE != s.RMSE {
			t.Errorf("k = %g: the stored estimates score %+v, but the results say %+v", k, again, s.Scores)
		}
	}
	if _, err := onXi.Estimates(bench.Score{}); err == nil {
		t.Error("a score from no study has estimates")
	}
}

func TestAProgramsOwnEstimatorRunsInAProcessOfItsOwn(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "study.toml")
	const study = "[[estimator]]\nmethod = 'process'\n[[scenario]]\nsource = 'zeta'\nn = 10\nparams = { beta = 1 }"
	if err := os.WriteFile(file, []byte(study), 0o666); err != nil {
		t.Fatal(err)
	}
	b := bench.New(append(plugins.All(), ownPlugin())...)
	results, err := b.Run(t.Context(), file, bench.RunOptions{Dir: t.TempDir(), Replicates: 1})
	if err != nil {
		t.Fatal(err)
	}
	if s := results.Scores[0]; s.OK != 1 || s.Mean.Value == float64(os.Getpid()) {
		t.Errorf("%d estimates, from the process %g; this one is %d", s.OK, s.Mean.Value, os.Getpid())
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := b.Run(cancelled, file, bench.RunOptions{Dir: t.TempDir()}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}
