package analysis

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/usage"
)

// fake takes the largest value for β. Its names are no built-in's, since the analysis must know none.
type fake struct {
	K    int `param:"k" default:"1" help:"changes nothing"`
	info framework.EstimatorInfo
}

func (f fake) Describe() framework.EstimatorInfo {
	f.info.Version, f.info.Help = "1", "a test's estimator"
	return f.info
}

func (f fake) Estimate(s framework.Sample, _ framework.Options) (framework.Estimate, error) {
	e := framework.Estimate{Beta: s.Values[len(s.Values)-1]}
	if f.info.Recommended {
		e.Verdict, e.Warnings = framework.PowerTail, []string{"from the judge"}
	}
	if len(s.Series) > 1 && s.Series[0] == s.Series[1] {
		e.Warnings = []string{"they cluster"}
	}
	return e, nil
}

func fakes() engine.Engine {
	return engine.Engine{Plugins: []framework.Plugin{{Name: "fakes", Estimators: []framework.Estimator{
		fake{info: framework.EstimatorInfo{Name: "plain"}},
		fake{info: framework.EstimatorInfo{Name: "judge", Recommended: true, Handles: framework.IncompleteForms}},
		fake{info: framework.EstimatorInfo{Name: "rare", Specialist: true, Handles: framework.Capped}},
		fake{info: framework.EstimatorInfo{Name: "serial", Specialist: true, Needs: framework.TimeOrder}},
		fake{info: framework.EstimatorInfo{Name: "chained", Needs: framework.ChainSummary}},
	}}}}
}

func TestMain(m *testing.M) {
	fakes().ServeIfAsked()
	m.Run()
}

func series(values ...float64) datafile.Data {
	sample := framework.Tabulate(slices.Clone(values))
	sample.Series = values
	return datafile.Data{Sample: sample}
}

func TestWhichEstimatorsRun(t *testing.T) {
	h, err := fakes().BuiltinHost()
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	run := func(data datafile.Data, specs string) (*estimates.Set, error) {
		choice, err := Choose(t.Context(), h, strings.Fields(specs))
		if err != nil {
			return nil, err
		}
		return Run(t.Context(), h, OfData("data", data), choice, Settings{Level: 0.95})
	}
	sorted := datafile.Data{Sample: framework.Tabulate([]float64{1, 2, 3})}
	capped, many, manySeries := sorted, sorted, sorted
	capped.Sample.Incomplete = &framework.Incomplete{Cap: 3}
	for i := range 2*groupsPerCall + 5 {
		many.Groups = append(many.Groups, datafile.Group{Name: fmt.Sprint(i), Sample: framework.Tabulate([]float64{float64(i + 1)})})
		manySeries.Groups = append(manySeries.Groups, datafile.Group{Name: fmt.Sprint(i), Sample: series(float64(i+1), float64(i+1), 0).Sample})
	}
	const unseenClusters = "they cluster For an interval that allows for it, add -m serial."
	few := many
	few.Groups = many.Groups[:3]

	for _, c := range []struct {
		name                        string
		data                        datafile.Data
		specs, rows, note, warnings string
	}{
		{"the short list", sorted, "", "judge plain", "", ""},
		{"all", sorted, "all", "judge plain rare", "", ""},
		{"all, of a series", series(2, 1, 3), "all", "judge plain rare serial", "", ""},
		{"a sweep, with the judge unseen", sorted, "plain:k=2,3", "plain:k=2 plain:k=3", "", "from the judge"},
		{"the judge named", sorted, "plain judge:k=2", "plain judge:k=2", "", ""},
		{"a calm series", series(2, 1, 3), "", "judge plain", "", ""},
		{"clusters", series(3, 3, 1), "", "judge plain serial", "", "they cluster"},
		{"clusters, and a named estimator", series(3, 3, 1), "judge", "judge", "", unseenClusters},
		{"clusters, and the specialist named", series(3, 3, 1), "judge serial", "judge serial", "", ""},
		{"a calm series, and a named estimator", series(2, 1, 3), "judge", "judge", "", ""},
		{"clusters in many groups", manySeries, "", "judge", "only the recommended estimator runs", unseenClusters},
		{"a cap", capped, "all", "judge rare", "capped values: plain", ""},
		{"a cap, and a named estimator", capped, "plain:k=2,3 rare", "rare", "capped values: plain", "from the judge"},
		{"few groups", few, "", "judge plain", "", ""},
		{"many groups", many, "", "judge", "only the recommended estimator runs", ""},
		{"many groups, and a named estimator", many, "rare", "rare", "", "from the judge"},
	} {
		set, err := run(c.data, c.specs)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if notes := strings.Join(set.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" || len(set.Parts) != max(1, len(c.data.Groups)) {
			t.Errorf("%s: %d parts, with the notes %q", c.name, len(set.Parts), notes)
		}
		for i, p := range set.Parts {
			var rows []string
			for _, r := range p.Rows {
				if rows = append(rows, r.Name()); set.Grouped && (r.Beta != float64(i+1) || p.Group != fmt.Sprint(i)) {
					t.Errorf("%s: group %s has the answer of group %g", c.name, p.Group, r.Beta-1)
				}
			}
			if strings.Join(rows, " ") != c.rows || strings.Join(p.Warnings, " ") != c.warnings || p.Verdict() != framework.PowerTail {
				t.Errorf("%s: the rows %q, the warnings %q and the verdict %q", c.name, rows, p.Warnings, p.Verdict())
			}
		}
	}
	if _, err := run(capped, "plain:k=2,3"); !usage.Is(err) || !strings.Contains(err.Error(), "plain cannot allow for capped values") {
		t.Errorf("no named estimator suits the sample: got %v", err)
	}
	for specs, want := range map[string]string{"serial": "are no series", "chained": "--as path", "plain:k=1,x": `"k"`, "plane": `"plain"`} {
		if _, err := run(sorted, specs); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a mistake that says %s", specs, err, want)
		}
	}
}
