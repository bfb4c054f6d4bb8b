package report

import (
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/recordtest"
	"github.com/tailbench/tailbench/internal/render/table"
)

func TestTheTerminalSummaryFitsAndHoldsNoControls(t *testing.T) {
	unknown := slices.Repeat([]record.Cell{recordtest.Cell("data", 100, 1, 0, "a", "b")}, 100)
	for _, results := range []record.Results{large(10, 12), hostile(), sweptStudy(40, 20, 3), simulated(unknown...)} {
		lines := strings.Split(printed(t, results, table.Terminal), "\n")
		if len(lines) > 105 || len(lines) < 15 {
			t.Errorf("printed %d lines", len(lines))
		}
		for _, line := range lines {
			if utf8.RuneCountInString(line) > 100 || strings.ContainsFunc(line, unicode.IsControl) {
				t.Fatalf("printed %q", line)
			}
		}
	}
}

func TestOneLabelIsOneCompetitorWhateverItsFixedParameters(t *testing.T) {
	out := printed(t, tableOne(200), table.Terminal)
	expectText(t, out, "exponential k=6 200 0 0.00003 ±0.00007", "1 exponential 1.00 ", "over 12 cells", " 12 2 occupation 1.9")
	if strings.Contains(out, "PARTIAL") || strings.Contains(out, "shard") {
		t.Errorf("a whole study is marked:\n%s", out)
	}
}

func TestEntriesThatShareALabelAreToldApart(t *testing.T) {
	out := printed(t, simulated(recordtest.Cell("s", 100, 500, 1, "a k=1* m=0", "a k=2* m=0", "b k=1", "b k=2")), table.Terminal)
	expectText(t, out, "a k=2 m=0 500", "1 a (best k) 1.00", "2 b k=1 ", "3 b k=2 ")
}

func TestDecliningHardSamplesWinsNothing(t *testing.T) {
	out := printed(t, altered(simulated(recordtest.Cell("s", 100, 500, 1, "picky", "honest")), func(entry int, row *record.Row) bool {
		if entry == 0 && math.Abs(row.Beta-1) > 0.05 {
			row.Estimate = framework.Undefined("hard")
		}
		return true
	}), table.Terminal)
	expectText(t, out, "no winner: honest trails picky only where the latter answers", "1 honest 1.00 100 ", " 0 2 picky")
}

func TestARankingWithinNoiseSaysSo(t *testing.T) {
	const doubt = "beyond noise."
	study := simulated(recordtest.Cell("s", 100, 500, 1, "a", "b"))
	if out := printed(t, study, table.Terminal); strings.Contains(out, doubt) {
		t.Errorf("a clear ranking is doubted:\n%s", out)
	}
	equals := altered(study, func(entry int, row *record.Row) bool {
		row.Beta = 1 + (row.Beta-1)/float64(entry+1)
		return true
	})
	expectText(t, printed(t, equals, table.Terminal), "no winner:", "ties with", doubt)
}

func TestPartialStudiesAndShardsSaySo(t *testing.T) {
	shard := simulated(recordtest.Cell("s", 100, 30, 1, "a", "b"))
	shard.Plan.Shard = record.Shard{Index: 2, Count: 3}
	share := shard.Plan.Share(0)
	shard = altered(shard, func(_ int, row *record.Row) bool { return share.Holds(row.Replicate) })
	if out := printed(t, shard, table.Terminal); strings.Contains(out, "PARTIAL") || !strings.Contains(out, "shard 2/3") {
		t.Errorf("a complete shard prints\n%s", out)
	}
	partial := altered(shard, func(entry int, row *record.Row) bool { return entry == 0 || row.Replicate <= 15 })
	for _, format := range []table.Format{table.Terminal, table.Markdown, table.LaTeX} {
		expectText(t, printed(t, partial, format), "PARTIAL: only 15 of 20 estimates")
	}
}

func TestRealDataShowsItsEstimateOrItsSpread(t *testing.T) {
	results := altered(simulated(recordtest.Cell("once", 100, 1, 0, "a"), recordtest.Cell("resampled", 100, 41, 0, "a")), func(_ int, row *record.Row) bool {
		row.Estimate = framework.Normal(0.9+0.01*float64(row.Replicate), 0.025, 0.95)
		return true
	})
	expectText(t, printed(t, results, table.Terminal), "a 1 0 0.910 [0.861, 0.959] its own interval", "a 41 0 1.110 ±0.019 0.120 [0.92, 1.30] the estimates")
}

func TestOverflowIsSaid(t *testing.T) {
	results := altered(simulated(recordtest.Cell("s", 100, 30, 1, "a", "b")), func(entry int, row *record.Row) bool {
		row.Beta *= math.Pow10(300 * entry)
		return true
	})
	expectText(t, printed(t, results, table.Terminal), "overflow", "e+299", "count an error above 1e+70")
	for _, format := range []table.Format{table.Terminal, table.CSV, table.JSON} {
		if out := printed(t, results, format); strings.Contains(out, "Inf") || strings.Contains(out, "NaN") {
			t.Errorf("printed\n%s", out)
		}
	}
}

func TestASweepIsRankedOnceWithHindsight(t *testing.T) {
	results := sweptStudy(2, 40, 20)
	expectText(t, printed(t, results, table.Terminal), "hill k=50 (best) wins, ahead of moment k=100 (best)",
		"1 hill (best k) 1.00", "2 moment (best k) 2.0", "3 auto 2.99", "Hindsight", "hill, moment: k = 5, 10 … 200.")
	expectText(t, printed(t, results, table.LaTeX), `\caption{RMSE of $\beta$ by law and estimator.`, "chosen with hindsight",
		`burr, $\rho = -2$ & $2$ & 5,000 & $0.300$ & {\bfseries\boldmath $0.100$} & {\scriptsize \,(50)} & $0.201$ & {\scriptsize \,(100)}`)
}

func TestTheBestOfARowAllowsForMissingEstimatesAndNoise(t *testing.T) {
	out := printed(t, altered(simulated(recordtest.Cell("s", 100, 100, 1, "picky", "best", "equal", "broken")), func(entry int, row *record.Row) bool {
		row.Beta = 1 + []float64{0.01, 0.1, -0.1 - 0.05*math.Cos(float64(row.Replicate)), 0}[entry]
		if entry == 3 || entry == 0 && row.Replicate%2 == 0 {
			row.Estimate = framework.Estimate{Status: framework.StatusFailed}
		}
		return true
	}), table.Markdown)
	expectText(t, out, "| s | 1 | 100 | 0.010† | **0.100** | _0.106_ | † |", "Not ranked, for want of any estimate: broken.")
}

func TestRangesReplaceLists(t *testing.T) {
	for want, values := range map[string][]float64{
		"1, 2, 5": {5, 1, 2, 2}, "0.1, 0.2 … 0.5": {0.1, 0.2, 0.3, 0.4, 0.5}, "5 values from 1 to 10,000": {1, 10, 100, 1e3, 1e4},
	} {
		if got := span(values); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestACellShortOfItsPrecisionIsSaid(t *testing.T) {
	// The RMSE of R normal estimates has a relative error of 1/√(2R): 3.2% here.
	results := simulated(recordtest.Cell("s", 100, 500, 1, "a"))
	for precision, said := range map[float64]bool{0: false, 0.02: true, 0.05: false} {
		results.Plan.Precision = precision
		if out := printed(t, results, table.Terminal); strings.Contains(out, "1 cell ran to the limit") != said {
			t.Errorf("at %g printed\n%s", precision, out)
		}
	}
}
