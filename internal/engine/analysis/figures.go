package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Figures returns the survival function with the fitted slopes, then what the
// source of a path and each estimator have to show.
func (a *Analysis) Figures() []framework.Diagnostic {
	var figures []framework.Diagnostic
	if observed := survival(a.subject.sample); len(observed.X) > 0 {
		if i := a.recommended(); i >= 0 && len(a.rows) > 1 {
			figures = append(figures, a.survivalFigure("recommended", "the recommended slope", observed, a.rows[i:i+1]))
		}
		figures = append(figures, a.survivalFigure("survival", "the fitted slopes", observed, a.rows))
	}
	figures = append(figures, a.subject.diagnostics...)
	for _, r := range a.rows {
		for _, d := range r.Diagnostics {
			d.Title, d.Name = r.name()+": "+cmp.Or(d.Title, d.Name), r.Method.Name+" "+d.Name
			figures = append(figures, d)
		}
	}
	return figures
}

func (a *Analysis) survivalFigure(name, slopes string, observed framework.Series, rows []row) framework.Diagnostic {
	d := framework.Diagnostic{
		Name: name, Title: "Survival function and " + slopes, XLabel: "x", YLabel: "share of observations ≥ x",
		LogX: true, LogY: true, Series: []framework.Series{observed},
	}
	if a.subject.sample.Chain != nil {
		d.XLabel, d.YLabel = "x (steps)", "share of return times ≥ x"
	}
	for _, r := range rows {
		if !r.ok() || r.Beta <= 0 || r.Method.Estimand != framework.Tail {
			continue
		}
		if line, ok := slope(observed, r.Beta, r.Threshold); ok {
			line.Name = r.name() + ", β = " + table.Rounded(r.Beta, r.SE).String()
			d.Series = append(d.Series, line)
		}
	}
	return d
}

// survival returns P(S ≥ x) at the positive values, leaving out points too close
// to tell apart. A chain's unfinished excursion is at risk up to its length (Kaplan-Meier).
func survival(s framework.Sample) framework.Series {
	const resolution = 250
	out := framework.Series{Name: "data", Style: framework.Points}
	positive := s.Above(0)
	if len(positive.Values) == 0 {
		return out
	}
	last, left := len(positive.Values)-1, positive.N()
	stepX := math.Exp((math.Log(positive.Values[last]) - math.Log(positive.Values[0])) / resolution)
	stepY := math.Pow(float64(left), 1.0/resolution)
	share := float64(left) / float64(s.N())
	for i, x := range positive.Values {
		if shown := len(out.X) - 1; i == 0 || i == last || x >= out.X[shown]*stepX || share*stepY <= out.Y[shown] {
			out.X, out.Y = append(out.X, x), append(out.Y, share)
		}
		atRisk := left
		if s.Chain != nil && s.Chain.Censored >= x {
			atRisk++
		}
		share *= float64(atRisk-positive.Counts[i]) / float64(atRisk)
		left -= positive.Counts[i]
	}
	return out
}

// slope returns a line of slope −beta from the threshold on. Estimators give no
// height, so it runs through the middle of the points, the last few aside.
func slope(observed framework.Series, beta, threshold float64) (framework.Series, bool) {
	first, _ := slices.BinarySearch(observed.X, threshold)
	last := len(observed.X) - 1
	if first >= last {
		return framework.Series{}, false
	}
	var heights []float64
	for i := first; i <= last && (i == first || observed.Y[i] >= 5*observed.Y[last]); i++ {
		heights = append(heights, math.Log(observed.Y[i])+beta*math.Log(observed.X[i]))
	}
	slices.Sort(heights)
	height := heights[len(heights)/2]
	// The line stays within the heights of the data, and so finite.
	from := max(math.Log(cmp.Or(threshold, observed.X[0])), height/beta)
	to := min(math.Log(observed.X[last]), (height-math.Log(observed.Y[last]/2))/beta)
	return framework.Series{
		X: []float64{math.Exp(from), math.Exp(to)},
		Y: []float64{math.Exp(height - beta*from), math.Exp(height - beta*to)},
	}, from < to
}
