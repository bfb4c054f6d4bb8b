package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/recordtest"
	"github.com/tailbench/tailbench/internal/render/figure"
)

// figureOf returns the study's figure whose name starts so.
func figureOf[F figure.Figure](t *testing.T, results record.Results, name string) (found F) {
	t.Helper()
	s, err := Score(results)
	if err != nil {
		t.Fatal(err)
	}
	page, err := s.document(results)
	var names []string
	for _, part := range page.sections {
		for _, p := range part.figures {
			if f, ok := p.figure.(F); ok && strings.HasPrefix(p.name, name) {
				return f
			}
			names = append(names, p.name)
		}
	}
	t.Fatalf("no %T called %s among %v (%v)", found, name, names, err)
	return found
}

func expectLayers(t *testing.T, chart figure.Chart, want ...string) {
	t.Helper()
	var names []string
	for _, l := range chart.Layers {
		names = append(names, l.Name)
	}
	if !slices.Equal(names, want) {
		t.Fatalf("%s has the layers %q, want %q", chart.Title, names, want)
	}
}

func TestRMSEAgainstNJoinsScenariosOfOneLaw(t *testing.T) {
	chart := figureOf[figure.Chart](t, tableOne(2000), "rmse-by-n-bessel-beta-0_7")
	expectLayers(t, chart, "exponential", "occupation")
	l := chart.Layers[1]
	for i, n := range []float64{1e3, 1e4, 1e5, 1e6} {
		// The RMSE of 2000 normal estimates has a relative error of 1/√4000.
		want := 2 / math.Sqrt(n)
		if half := (l.Upper[i] - l.Lower[i]) / 2; l.X[i] != n || math.Abs(l.Y[i]-want) > 2*half || math.Abs(half/want*math.Sqrt(4000)-1.96) > 0.3 {
			t.Errorf("at n = %g the RMSE is %g in [%g, %g], want %g", l.X[i], l.Y[i], l.Lower[i], l.Upper[i], want)
		}
	}
}

func TestFiguresMarkAnEstimatorOfAnotherValue(t *testing.T) {
	results := tableOne(5)
	for _, cell := range results.Plan.Cells[8:] {
		cell.Entries[0].Truth, cell.Entries[1].Truth = 1.3, 1
	}
	const marked = "occupation (aims at min(β, 1))"
	expectLayers(t, figureOf[figure.Chart](t, results, "rmse-by-n-bessel-beta-0_9"), "exponential", marked)
	if columns := figureOf[figure.HeatMap](t, results, "heat-map").Columns; columns[1] != marked {
		t.Errorf("the heat map has the columns %q", columns)
	}
}

func TestALongSweepIsOneCurveAndOneColour(t *testing.T) {
	estimators := []string{"exp k=auto*"}
	for k := 15; k >= 1; k-- {
		estimators = append(estimators, fmt.Sprintf("exp k=%d*", k))
	}
	results := simulated(recordtest.Cell("s", 10_000, 2000, 0.5, estimators...))
	chart := figureOf[figure.Chart](t, results, "estimate-by-k")
	expectLayers(t, chart, "exp", "true β")
	curve := chart.Layers[0]
	// The first point is the last entry, whose estimates are N(0.5, 0.16²).
	if len(curve.X) != 15 || !slices.IsSorted(curve.X) || math.Abs(curve.Upper[0]-(0.5+1.96*0.16)) > 0.04 || chart.Layers[1].Y[0] != 0.5 {
		t.Errorf("got %+v", chart.Layers)
	}
	expectLayers(t, figureOf[figure.Chart](t, results, "distribution"), "exp k=auto", "exp k=15 (best)", "true β")
}

func TestASweptSourceParameterHasTheTruthAsACurve(t *testing.T) {
	var cells []record.Cell
	for _, beta := range []float64{2, 0.5, 1} {
		cells = append(cells, recordtest.Cell(fmt.Sprintf("zeta beta=%g*", beta), 100, 50, beta, "a", "b"))
	}
	chart := figureOf[figure.Chart](t, simulated(cells...), "estimate-by-beta")
	expectLayers(t, chart, "a", "b", "true β")
	if truth, want := chart.Layers[2], []float64{0.5, 1, 2}; !slices.Equal(truth.X, want) || !slices.Equal(truth.Y, want) {
		t.Errorf("got %+v", truth)
	}
}

func TestTwentyReplicatesGiveADiagnosticItsBand(t *testing.T) {
	study := func(replicates int) recordtest.Results {
		return withCurves(simulated(recordtest.Cell("s", 100, 50, 0.5, "a")), replicates)
	}
	expectLayers(t, figureOf[figure.Chart](t, study(19), "diagnostic"), "a", "true β")

	results := study(42)
	results.Stored["s/a"][41].Diagnostics[0].Series[0].X[7] = 0 // another grid
	chart := figureOf[figure.Chart](t, results, "diagnostic")
	expectLayers(t, chart, "a", "95% of 41 replicates", "true β")
	// Replicate r is the first raised by (r−1)/100, and the band runs from the 2nd to the 40th.
	line, band := chart.Layers[0], chart.Layers[1]
	for i, y := range line.Y {
		if math.Abs(band.Lower[i]-y-0.01) > 1e-9 || math.Abs(band.Upper[i]-y-0.39) > 1e-9 {
			t.Fatalf("at %g the band is [%g, %g]", y, band.Lower[i], band.Upper[i])
		}
	}
}

func TestTheHeatMapMarksWinnersAndGaps(t *testing.T) {
	h := figureOf[figure.HeatMap](t, altered(simulated(recordtest.Cell("s", 100, 2000, 1, "a", "b", "c")), func(entry int, row *record.Row) bool {
		if entry == 2 {
			row.Estimate = framework.Undefined("never")
		}
		return true
	}), "heat-map")
	a, b, c := h.Tiles[0][0], h.Tiles[0][1], h.Tiles[0][2]
	if a != (figure.Tile{Text: "0.099", Ratio: 1, Framed: true}) || b.Framed || math.Abs(b.Ratio-2) > 0.15 || c != (figure.Tile{Text: "–*"}) {
		t.Errorf("got %+v", h.Tiles)
	}
}

func TestTheStandardFigureHasEveryEstimatorInAPanelForEachLaw(t *testing.T) {
	results := sweptStudy(3, 30, 20)
	grid := figureOf[figure.Grid](t, results, "bias-and-rmse-by-k")
	if len(grid.Rows) != 3 || grid.Rows[1].Label != "burr, β = 2, ρ = −2, n = 5,000" {
		t.Fatalf("got %d rows, the first %q", len(grid.Rows), grid.Rows[0].Label)
	}
	bias, rmse := grid.Rows[1].Charts[0], grid.Rows[1].Charts[1]
	expectLayers(t, bias, "hill", "moment", "auto", "")
	expectLayers(t, rmse, "hill", "moment", "auto", "", "")
	if hill := bias.Layers[0]; len(hill.X) != 30 || math.Abs(hill.Y[9]-0.1) > 0.001 || rmse.Layers[3].X[0] != 50 || rmse.Layers[4].X[0] != 100 {
		t.Errorf("got %+v", rmse.Layers)
	}
	results.Plan.Scale = "xi"
	if bias = figureOf[figure.Grid](t, results, "bias-and-rmse").Rows[0].Charts[0]; bias.Y.Label != "bias of ξ" || math.Abs(bias.Layers[2].Y[0]-(1/2.3-0.5)) > 1e-12 {
		t.Errorf("the %s is %g", bias.Y.Label, bias.Layers[2].Y)
	}
}

func TestParametersOfOneNameAndAnotherSizeGetTheirOwnAxis(t *testing.T) {
	grid := figureOf[figure.Grid](t, simulated(recordtest.Cell("s", 100, 5, 1, "hill k=50*", "hill k=500*", "exp k=1*", "exp k=5*")), "bias-and-rmse")
	expectLayers(t, grid.Rows[0].Charts[0], "hill", "")
}

func TestCoverageBarsAreWilsonIntervals(t *testing.T) {
	// R: prop.test(20, 20, correct = FALSE).
	row := figureOf[figure.Forest](t, altered(simulated(recordtest.Cell("s", 100, 20, 1, "a")), func(_ int, row *record.Row) bool {
		row.Lower, row.Upper = 0, 2
		return true
	}), "coverage").Rows[0]
	if math.Abs(row.Lower-83.88748) > 1e-4 || math.Abs(row.Upper-100) > 1e-4 {
		t.Errorf("got %+v", row)
	}
}

func TestTheCommandRepeatsTheRun(t *testing.T) {
	simulation, data := recordtest.Cell("s", 100, 30, 1, "a"), recordtest.Cell("data", 100, 1, 0, "a")
	for want, other := range map[string]record.Cell{
		`tailbench run 'it'\''s $x.toml' --seed 1 --replicates 30`: data,
		`tailbench run 'it'\''s $x.toml' --seed 1`:                 recordtest.Cell("t", 100, 1, 1, "a"),
	} {
		results := simulated(simulation, other)
		results.Plan.Origin.File = "it's $x.toml"
		if s, err := Score(results); err != nil || s.command() != want {
			t.Errorf("got %s (%v), want %s", s.command(), err, want)
		}
	}
}

func TestWritePage(t *testing.T) {
	dir := t.TempDir()
	curve := framework.Diagnostic{Name: "curve", Title: "β by k", Series: []framework.Series{{X: []float64{1, 2}, Y: []float64{1, 3}}}}
	drawn := Figure{Name: curve.Name, Caption: "k < n.", Drawing: DiagnosticChart(curve)}
	page := Page{Title: awkward, Verdict: "It is.", Warnings: []string{"a < b"}, Lead: drawn, Sections: []Section{{Title: "More", Figures: []Figure{drawn}}}}
	if err := WritePage(dir, page); err != nil {
		t.Fatal(err)
	}
	expectText(t, read(t, dir, "report.html"), "<h1>&lt;script&gt;_50% &amp; &#34;x&#34;</h1>",
		`<p class="verdict">It is.</p> <p class="warning">a &lt; b</p> <div class="figures">`, "<b>β by k.</b> k &lt; n.", ">More</h2>")
	expectText(t, read(t, dir, "figures", "curve.svg")+read(t, dir, "figures", "curve-2.pdf"), "<svg xmlns", "%PDF")
}
