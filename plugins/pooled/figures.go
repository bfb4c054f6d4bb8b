package pooled

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

const (
	dataPoints  = 250 // along each axis; closer ones could not be told apart
	curvePoints = 80
)

// diagnostics returns the figures that the sample allows. p and fitted are nil if nothing could be fitted.
func diagnostics(data fit.Screened, p *pool, fitted *tail, e framework.Estimate, z float64) (figures []framework.Diagnostic) {
	if p != nil && e.Status == framework.StatusOK {
		figures = p.thresholdFigures(e, z)
	}
	points := kaplanMeier(data)
	if len(points.X) == 0 {
		return figures
	}
	d := framework.Diagnostic{
		Name: "survival", Title: "Survival function", XLabel: "x", YLabel: "share of observations ≥ x",
		LogX: true, LogY: true, Series: []framework.Series{points},
	}
	if data.Sample.Chain != nil {
		d.XLabel, d.YLabel = "x (steps)", "share of return times ≥ x"
	}
	if data.Sample.Forms().Has(framework.Censored) {
		d.YLabel += ", by Kaplan-Meier"
	}
	if fitted != nil {
		d.Title += " and fitted tail"
		if fitted.unseen > 0 {
			d.YLabel += ", with those beyond the ceiling"
			for i, y := range points.Y {
				points.Y[i] = fitted.unseen + (1-fitted.unseen)*y
			}
		}
		from := e.Threshold
		if e.Status != framework.StatusOK {
			from = p.above(p.Starts[p.medianStart()]).Values[0]
		}
		d.Series = append(d.Series, fitted.line(from, points))
	}
	if len(data.Outliers.Values) > 0 {
		d.Series = append(d.Series, outlierMarks(data))
	}
	return append(figures, d)
}

// kaplanMeier returns the estimate of P(S ≥ x) at the positive values.
func kaplanMeier(data fit.Screened) framework.Series {
	all := framework.Series{Name: "data", Style: framework.Points}
	share := data.Table.Positive
	for row := range data.Table.Rows() {
		if row.Ended > 0 || row.Passed() == 0 && data.Sample.Chain == nil { // a cap is shown, an unfinished excursion is not
			all.X, all.Y = append(all.X, row.Value), append(all.Y, share)
		}
		if row.Ended > 0 {
			share *= row.Passed() / (row.Passed() + row.Ended)
		}
	}
	return thinned(all)
}

// thinned leaves out the points of a falling series that are too close to the one before.
func thinned(all framework.Series) framework.Series {
	last := len(all.X) - 1
	if last < 0 {
		return all
	}
	stepX := math.Exp((math.Log(all.X[last]) - math.Log(all.X[0])) / dataPoints)
	stepY := math.Pow(all.Y[0]/all.Y[last], 1.0/dataPoints)
	out := framework.Series{Name: all.Name, Style: all.Style}
	for i, x := range all.X {
		if shown := len(out.X) - 1; i == 0 || i == last || x >= out.X[shown]*stepX || all.Y[i]*stepY <= out.Y[shown] {
			out.X, out.Y = append(out.X, x), append(out.Y, all.Y[i])
		}
	}
	return out
}

func outlierMarks(data fit.Screened) framework.Series {
	marks := framework.Series{Name: "outliers, left out", Style: framework.Chosen, X: data.Outliers.Values}
	left := data.Outliers.N()
	total := float64(left + data.Sample.N())
	for _, count := range data.Outliers.Counts {
		marks.Y, left = append(marks.Y, float64(left)/total), left-count
	}
	return thinned(marks)
}

// line returns the fitted P(S ≥ x) from a value to the end of the data. Its band stops a decade below them.
func (t *tail) line(from float64, data framework.Series) framework.Series {
	last := len(data.X) - 1
	line, to, floor := framework.Series{Name: "pooled"}, data.X[last], data.Y[last]/10
	if chain := t.data.Sample.Chain; chain != nil {
		to = max(to, chain.Censored)
	}
	for i := range curvePoints + 1 {
		share := float64(i) / curvePoints
		x := min(max(t.Nearest(math.Exp((1-share)*math.Log(from)+share*math.Log(to))), from), to)
		if i == 0 {
			x = from
		}
		lower, y, upper := t.probabilities(x - t.Span()/2)
		if i > 0 && (x <= line.X[len(line.X)-1] || y < floor) {
			continue
		}
		line.X, line.Y = append(line.X, x), append(line.Y, y)
		line.Lower, line.Upper = append(line.Lower, min(max(lower, floor), y)), append(line.Upper, upper)
	}
	return line
}

// thresholdFigures show the plain slope from each threshold on, and the weight of the fits that start there.
func (p *pool) thresholdFigures(e framework.Estimate, z float64) []framework.Diagnostic {
	slopes := framework.Series{Name: "a plain power law from this threshold"}
	for start := range p.Starts[fit.Top] + 1 {
		x, f := p.above(start).Values[0], p.Fit(p.Power(start, fit.Nearest), start, p.Slope(start))
		reach := z * math.Sqrt(f.Variance)
		lower, beta, upper := around(f.LogBeta, reach, reach)
		// A band of several orders of magnitude would flatten the rest of the figure.
		if last := len(slopes.X) - 1; f.OK && upper <= max(5*e.Beta, 2*e.Upper) && (last < 0 || x > slopes.X[last]) {
			slopes.X, slopes.Y = append(slopes.X, x), append(slopes.Y, beta)
			slopes.Lower, slopes.Upper = append(slopes.Lower, lower), append(slopes.Upper, upper)
		}
	}
	weights := framework.Series{Name: "weight", Style: framework.Points}
	for i, weight := range p.weightByStart() {
		if x, last := p.above(p.Starts[i]).Values[0], len(weights.X)-1; last >= 0 && weights.X[last] == x {
			weights.Y[last] += weight
		} else {
			weights.X, weights.Y = append(weights.X, x), append(weights.Y, weight)
		}
	}
	chosen := framework.Series{
		Name: "pooled", Style: framework.Chosen,
		X: []float64{e.Threshold}, Y: []float64{e.Beta}, Lower: []float64{e.Lower}, Upper: []float64{e.Upper},
	}
	return []framework.Diagnostic{{
		Name: "curve", Title: "Slope by threshold", XLabel: "threshold", YLabel: "β",
		LogX: true, OfBeta: true, Series: []framework.Series{slopes, chosen},
	}, {
		Name: "weights", Title: "Weight of each threshold in the estimate", XLabel: "threshold", YLabel: "weight",
		LogX: true, Series: []framework.Series{weights},
	}}
}
