package data

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

const histogram = "value,count\n1,60\n2,30\n9,10\n"

func sourceOf(t *testing.T, content string, params framework.Params) framework.Source {
	t.Helper()
	name := filepath.Join(t.TempDir(), "sizes.csv")
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	params["file"] = framework.Text(name)
	source, err := framework.Configure(Plugin().Sources[0], params)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func TestFileAsItIs(t *testing.T) {
	source := sourceOf(t, histogram, framework.Params{})
	plan, err := source.Plan(0)
	if err != nil || plan.Size != 100 || !plan.Once || plan.Beta != 0 || !strings.Contains(strings.Join(plan.Notes, "\n"), "n = 100") {
		t.Fatalf("plan %+v, error %v", plan, err)
	}
	drawn, err := source.Draw(framework.DrawRequest{N: 100})
	want := framework.Sample{Values: []float64{1, 2, 9}, Counts: []int64{60, 30, 10}}
	if err != nil || !reflect.DeepEqual(drawn.Sample, want) {
		t.Errorf("sample %+v, error %v", drawn.Sample, err)
	}
	if _, err := source.Plan(99); err == nil || !strings.Contains(err.Error(), "resample = true") {
		t.Errorf("another n: %v", err)
	}
}

func TestResampleIsMultinomial(t *testing.T) {
	const n, replicates, share = 50, 4000, 0.1
	source := sourceOf(t, histogram, framework.Params{"resample": framework.Bool(true)})
	if plan, err := source.Plan(n); err != nil || plan.Once || plan.Size != 100 {
		t.Fatalf("plan %+v, error %v", plan, err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	var sum, squares float64
	for range replicates {
		drawn, err := source.Draw(framework.DrawRequest{N: n, Rand: r})
		if err != nil || drawn.Sample.N() != n {
			t.Fatalf("sample %+v, error %v", drawn.Sample, err)
		}
		excess := float64(drawn.Sample.CountAbove(2)) - n*share
		sum, squares = sum+excess, squares+excess*excess
	}
	variance := n * share * (1 - share)
	if math.Abs(sum/replicates) > 4*math.Sqrt(variance/replicates) || math.Abs(squares/replicates/variance-1) > 4*math.Sqrt(2.1/replicates) {
		t.Errorf("the count of nines is off by %g on average, with variance %g for %g", sum/replicates, squares/replicates, variance)
	}
}

func TestErrorsNameParametersThatSettleThem(t *testing.T) {
	const ambiguous = "a;b\n1,500;7\n2,250;7\n"
	params := framework.Params{}
	for _, step := range [][2]string{{"decimal", "comma"}, {"column", "a"}} {
		if _, err := sourceOf(t, ambiguous, params).Plan(0); err == nil || !strings.Contains(err.Error(), step[0]+` = "`) {
			t.Fatalf("without %s: %v", step[0], err)
		}
		params[step[0]] = framework.Text(step[1])
	}
	drawn, err := sourceOf(t, ambiguous, params).Draw(framework.DrawRequest{N: 2})
	if err != nil || !reflect.DeepEqual(drawn.Sample.Values, []float64{1.5, 2.25}) {
		t.Errorf("sample %+v, error %v", drawn.Sample, err)
	}
}
