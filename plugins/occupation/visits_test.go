package occupation

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func visitsOf(t *testing.T, states, set string) (*Visits, error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "path.txt")
	if err := os.WriteFile(file, []byte(strings.ReplaceAll(states, " ", "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return framework.Configure(&Visits{}, framework.Params{"file": framework.Text(file), "set": framework.ParseValue(set)})
}

const walk = "2 1 0 -1 0 1 2 1 0 1 0 1 2"

func TestVisits(t *testing.T) {
	for _, c := range []struct {
		set  string
		n    int64
		want framework.Sample
	}{
		{"0", 12, framework.Sample{Values: []float64{2, 4}, Counts: []int64{2, 1},
			Chain: &framework.Chain{Horizon: 12, Visits: 4, Censored: 2, Times: []float64{2, 4, 8, 10}}}},
		{"-inf:0", 7, framework.Sample{Values: []float64{1}, Counts: []int64{2},
			Chain: &framework.Chain{Horizon: 7, Visits: 3, Censored: 3, Times: []float64{2, 3, 4}}}},
		{"1.5 : 2", 12, framework.Sample{Values: []float64{6}, Counts: []int64{2},
			Chain: &framework.Chain{Horizon: 12, Visits: 3, Times: []float64{0, 6, 12}}}},
		{"9", 12, framework.Sample{Chain: &framework.Chain{Horizon: 12}}},
	} {
		source, err := visitsOf(t, walk, c.set)
		if err != nil {
			t.Fatal(err)
		}
		got, err := source.Draw(framework.DrawRequest{N: c.n, Need: framework.VisitTimes, Diagnose: true})
		if err != nil || !reflect.DeepEqual(got.Sample, c.want) || len(got.Diagnostics) != 1 {
			t.Errorf("set %s: got %+v with %+v, %v", c.set, got.Sample, got.Sample.Chain, err)
		}
	}
}

func TestPlan(t *testing.T) {
	source, err := visitsOf(t, walk, "9")
	if err != nil {
		t.Fatal(err)
	}
	plan, err := source.Plan(0)
	if err != nil || plan.Size != 12 || !plan.Once || plan.Beta != 0 || !strings.Contains(strings.Join(plan.Notes, "\n"), "between -1 and 2") {
		t.Errorf("got %+v, %v", plan, err)
	}
	if _, err := source.Plan(13); err == nil || !strings.Contains(err.Error(), "12 steps") {
		t.Errorf("n beyond the path: %v", err)
	}
	if source, err = visitsOf(t, "5", "5"); err != nil {
		t.Fatal(err)
	}
	if _, err := source.Plan(0); err == nil {
		t.Error("one state passed for a path")
	}
}

func TestBadSets(t *testing.T) {
	for _, set := range []string{"", ":", "1:", "2:1", "a:b", "0:1:2", "nan", "inf", "0,1"} {
		_, err := visitsOf(t, walk, set)
		if blamed, ok := errors.AsType[*framework.ParamError](err); !ok || blamed.Param != "set" {
			t.Errorf("set %q: %v", set, err)
		}
	}
}
