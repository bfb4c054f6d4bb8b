package analysis

import (
	"math"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/usage"
)

func TestUnusableChoicesAndClusters(t *testing.T) {
	h, err := fakes().BuiltinHost()
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	run := func(data datafile.Data, specs ...string) (*estimates.Set, error) {
		choice, err := Choose(t.Context(), h, specs)
		if err != nil {
			t.Fatal(err)
		}
		return Run(t.Context(), h, OfData("data", data), choice, Settings{Level: 0.95})
	}
	capped := series(1, 3, 2)
	capped.Sample.Incomplete = &framework.Incomplete{Cap: 3}
	if _, err := run(capped, "plain"); !usage.Is(err) || !strings.HasSuffix(err.Error(), "choose from judge, rare") {
		t.Errorf("with no usable estimator: got %v", err)
	}
	if _, err := run(capped, "plain", "rare"); err != nil {
		t.Errorf("with one: got %v", err)
	}
	for second, clusters := range map[float64]bool{2: true, 3: false} {
		for _, named := range [][]string{nil, {"plain"}} {
			if set, err := run(series(2, second, 1), named...); err != nil || (set.Parts[0].Clustered != nil) != clusters {
				t.Errorf("with %v: got %+v, %v; want clusters: %t", named, set, err, clusters)
			}
		}
	}
}

func TestAboveTheEndOfAClassMeansFromTheNextOn(t *testing.T) {
	classes := framework.Sample{Values: []float64{1, 5, 10}, Counts: []int64{80, 10, 10}, Incomplete: &framework.Incomplete{Upper: []float64{5, 10, math.Inf(1)}}}
	r := estimates.Row{Estimate: framework.Estimate{Beta: 1, Threshold: 5, Used: 20}}
	extrapolate(&r, classes, Settings{Level: 0.95, Questions: framework.Questions{Above: []float64{4, 9}}})
	for i, want := range []float64{0.2, 0.1} {
		if len(r.Probabilities) != 2 || math.Abs(r.Probabilities[i].Probability-want) > 1e-12 {
			t.Fatalf("got %+v, want the file's 0.2 and 0.1", r.Probabilities)
		}
	}
}
