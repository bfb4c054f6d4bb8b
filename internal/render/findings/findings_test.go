package findings

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
)

func part(group string, verdict framework.Verdict, betas ...float64) estimates.Part {
	p := estimates.Part{Group: group, N: 100}
	for i, beta := range betas {
		r := estimates.Row{Estimate: framework.Normal(beta, 0.05, 0.95), Method: fmt.Sprint("m", i)}
		r.Slope = framework.Series{X: []float64{1, 10}, Y: []float64{1, 0.1}}
		p.Rows = append(p.Rows, r)
	}
	p.Lead = &p.Rows[0]
	p.Lead.Verdict = verdict
	p.Lead.Diagnostics = []framework.Diagnostic{{Name: "survival", LogX: true, LogY: true, Series: []framework.Series{
		{Name: "data", Style: framework.Points, X: []float64{1, 2, 9}, Y: []float64{1, 0.5, 0.1}},
	}}, {Name: "curve", XLabel: "k", YLabel: "β", Series: []framework.Series{{X: []float64{1, 2}, Y: []float64{1, 2}}}}}
	return p
}

func setOf(parts ...estimates.Part) *estimates.Set {
	return &estimates.Set{Name: "f.csv", Level: 0.95, Parts: parts, Grouped: len(parts) > 1}
}

func printed(t *testing.T, s *estimates.Set, format table.Format) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out, format, Tables(s, format)...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestHeadlineQuotesBetaOnlyWhereItMeansSomething(t *testing.T) {
	for verdict, want := range map[framework.Verdict]string{
		framework.PowerTail:         "has a power tail with β = 0.50, 95% interval [0.40, 0.60].",
		framework.NullRecurrent:     "looks null recurrent with β = 0.50",
		"":                          "Tail index of f.csv: β = 0.50",
		framework.CutOff:            "cut off",
		framework.NoPowerTail:       "no power tail",
		framework.CannotTell:        "cannot tell",
		framework.PositiveRecurrent: "positive recurrent",
		framework.MayBeTransient:    "may be transient",
		"two humps":                 "two humps",
	} {
		s := setOf(part("", verdict, 0.5))
		got := Headline(s)
		if !strings.Contains(got, want) || strings.Contains(got, "0.5") != strings.Contains(want, "0.5") {
			t.Errorf("%q: got %q", verdict, got)
		}
		if text := printed(t, s, table.Terminal); !strings.HasPrefix(text, got[:30]) || strings.Contains(text, "(recommended)") == s.Parts[0].Refuted() ||
			strings.Contains(text, "[0.40, 0.60]") == (verdict == framework.MayBeTransient) {
			t.Errorf("%q: got\n%s", verdict, text)
		}
	}
	unseen := part("", framework.PowerTail, 0.5, 0.7)
	unseen.Rows = unseen.Rows[1:]
	if got := Headline(setOf(unseen)); !strings.Contains(got, "β = 0.50") || !strings.HasSuffix(got, "by m0.") {
		t.Errorf("with the lead unseen: %q", got)
	}
}

func TestGroupsHeadline(t *testing.T) {
	s := setOf(part("a", framework.PowerTail, 1), part("b", framework.PowerTail, 2), part("c", framework.NoPowerTail, 7.77))
	for want, c := range map[string]estimates.Comparison{
		"β differs between the 3 groups of f.csv (p < 0.0001).":                  {Groups: 3},
		"β differs between the 3 groups of f.csv (p < 0.0001), though tails of":  {Groups: 3, CautiousP: 0.06},
		"There is no evidence that β differs between 2 of the 3 groups of f.csv": {Groups: 2, P: 0.06},
		"The groups of f.csv cannot be compared":                                 {Groups: 1},
	} {
		s.Comparison = c
		if got := printed(t, s, table.Terminal); !strings.HasPrefix(got, want) || strings.Contains(got, "7.77") {
			t.Errorf("want %q, and no β for c, in\n%s", want, got)
		}
	}
}

func TestExactFormats(t *testing.T) {
	s := setOf(part("=a", framework.PowerTail, 1, 2), part("b", "", 3))
	s.Warnings, s.Parts[0].Warnings = []string{"file"}, []string{"part"}
	s.Questions = framework.Questions{Exceedance: []float64{0.01, 0.001}, Above: []float64{50}}
	s.Comparison = estimates.Comparison{Estimator: "m0", Groups: 2, P: 0.5}
	r := s.Parts[0].Lead
	r.Warnings, r.Extras = []string{"own"}, []framework.Extra{{Name: "p", Value: 0.25}}
	r.Quantiles = []framework.Quantile{{Exceedance: 0.001, Size: 8, Lower: 7, Upper: 9}}
	r.Probabilities, r.Xi = []framework.TailProbability{{Size: 50, Probability: 0.125}}, framework.Xi{Given: true, Lower: -1, Upper: 1}

	var objects []map[string]json.RawMessage
	if err := json.Unmarshal([]byte(printed(t, s, table.JSON)), &objects); err != nil || len(objects) != 3 {
		t.Fatalf("%d objects: %v", len(objects), err)
	}
	for key, want := range map[string][2]string{
		"group": {`"=a"`, `"b"`}, "verdict": {`"power tail"`, "null"}, "xi": {"0", "null"}, "xi_lower": {"-1", "null"},
		"groups_p": {"0.5", "0.5"}, "extras": {`{"p": 0.25}`, "{}"}, "warnings": {`["own", "part", "file"]`, `["file"]`},
		"probabilities": {`[{"size": 50, "probability": 0.125, "lower": null, "upper": null}]`, `[{"size": 50, "probability": null, "lower": null, "upper": null}]`},
	} {
		if got := [2]string{string(objects[0][key]), string(objects[2][key])}; got != want {
			t.Errorf("%s: got %s, want %s", key, got, want)
		}
	}
	if got := string(objects[0]["quantiles"]); !strings.HasSuffix(got, `null}, {"exceedance": 0.001, "size": 8, "lower": 7, "upper": 9}]`) {
		t.Errorf("quantiles: got %s", got)
	}
	lines := strings.Split(printed(t, s, table.CSV), "\n")
	if !strings.Contains(lines[0], ",used,note,group,size_0.01,size_0.01_lower,") || !strings.HasSuffix(lines[1], ",'=a,,,,8,7,9,0.125,,") {
		t.Errorf("got %q", lines[:2])
	}
}

func TestWarningsAreSaidOnceAndNameTheirSource(t *testing.T) {
	p := part("", framework.PowerTail, 1, 2, 3)
	p.Warnings, p.Rows[0].Warnings, p.Rows[1].Warnings, p.Rows[2].Warnings = []string{"shared"}, []string{"lead"}, []string{"shared"}, []string{"odd"}
	if got := Warnings(setOf(p)); !slices.Equal(got, []string{"lead", "shared", "m2: odd"}) {
		t.Errorf("got %q", got)
	}
	var groups []estimates.Part
	for i := range 30 {
		groups = append(groups, part(fmt.Sprint(i), "", 1))
		groups[i].Warnings = []string{"on all", fmt.Sprint("only on ", i)}
	}
	got := Warnings(setOf(groups...))
	if len(got) != mostWarnings || got[0] != "all groups: on all" || got[1] != "group 0: only on 0" || !strings.HasPrefix(got[mostWarnings-1], "20 more") {
		t.Errorf("got %q", got)
	}
}

func TestPage(t *testing.T) {
	one := setOf(part("", framework.PowerTail, 1, 1.2, 0.8, 1.5, 1.1))
	var names []string
	for _, layer := range page(one).Lead.Drawing.(figure.Chart).Layers {
		names = append(names, layer.Name)
	}
	if !slices.Equal(names, []string{"data", "m2, β = 0.80", "m3, β = 1.50"}) {
		t.Errorf("the large picture has %q", names)
	}
	for lead, s := range map[string]*estimates.Set{"survival": one, "groups": setOf(part("<b>", framework.PowerTail, 1), part("c", framework.CannotTell, 2))} {
		p, dir := page(s), t.TempDir()
		for _, section := range p.Sections {
			for _, f := range append(section.Figures, p.Lead) {
				if f.Caption == "" {
					t.Errorf("%s has no caption", f.Name)
				}
			}
		}
		if err := WritePage(dir, s); err != nil {
			t.Fatal(err)
		}
		html, err := os.ReadFile(filepath.Join(dir, "report.html"))
		if text := string(html); err != nil || p.Lead.Name != lead || strings.Contains(text, "><b><") || strings.Index(text, Headline(s)) > strings.Index(text, "<figure") {
			t.Errorf("the page that leads with %s is wrong: %v", lead, err)
		}
	}
}
