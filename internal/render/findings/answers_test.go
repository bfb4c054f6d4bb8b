package findings

import (
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/table"
)

func wantAll(t *testing.T, got string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(got, phrase) {
			t.Errorf("%q is not in:\n%s", phrase, got)
		}
	}
}

func TestBetaKeepsADigitHoweverLargeItsError(t *testing.T) {
	for beta, want := range map[float64]string{393: "400", 0.04: "0.04", 0.96: "1"} {
		s := setOf(part("", framework.PowerTail, beta))
		r := s.Parts[0].Lead
		r.SE = 5000
		wantAll(t, Headline(s), "β = "+want+",")
		if got := betaCells(*r)[0].String(); got != want {
			t.Errorf("β = %g is shown as %s", beta, got)
		}
	}
}

func TestHeadlineQuotesNoIntervalThatClustersMakeTooNarrow(t *testing.T) {
	s := setOf(part("", framework.PowerTail, 2, 2))
	series := &s.Parts[0].Rows[1]
	series.Estimate, s.Parts[0].Clustered = framework.Normal(1.9, 0.4, 0.95), series
	wantAll(t, Headline(s), "β = 1.9, 95% interval [1.1, 2.7], by m1, which allows for the clustering")
	series.Estimate = framework.Undefined("too few blocks")
	wantAll(t, Headline(s), "β = 2.00, with no interval since the extremes cluster")

	s = setOf(s.Parts[0], part("b", framework.PowerTail, 1))
	s.Comparison = estimates.Comparison{Groups: 2, P: 0.01}
	wantAll(t, Headline(s), "may differ", "too small where the extremes cluster")
}

func TestAnswersOnBothScales(t *testing.T) {
	s := setOf(part("", framework.PowerTail, 1))
	s.Logs = estimates.Logs{Base: 10, Above: []float64{6}}
	s.Questions = framework.Questions{Exceedance: []float64{0.5}, Above: []float64{1e6}}
	s.Parts[0].Lead.Quantiles = []framework.Quantile{{Exceedance: 0.5, Size: 100, Lower: 10, Upper: 10000}}
	wantAll(t, printed(t, s, table.Terminal), "log10 size = 6, a size of 1,000,000", "2.00  [1.00, 4.00]")
	wantAll(t, printed(t, s, table.CSV), "log_size_0.5_upper,probability_6,", ",100,10,10000,2,1,4,")
	wantAll(t, strings.ReplaceAll(printed(t, s, table.JSON), " ", ""), `"log_size":6`, `"log_upper":4`)
}

func TestTheRecommendedEstimatorsExtrasAreLeftToJSON(t *testing.T) {
	s := setOf(part("", framework.PowerTail, 1, 1))
	for i, name := range []string{"lattice", "distance"} {
		r := &s.Parts[0].Rows[i]
		r.Named, r.Extras = true, []framework.Extra{{Name: name, Value: 1}}
	}
	if got := printed(t, s, table.Terminal); strings.Contains(got, "lattice") || !strings.Contains(got, "distance = 1") {
		t.Error(got)
	}
	wantAll(t, printed(t, s, table.JSON), "lattice")
}
