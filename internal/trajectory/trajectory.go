// Package trajectory holds what sources that cut a path at its visits have in common.
package trajectory

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Gives is what a sample from [Sample] can hold.
const Gives = framework.VisitTimes | framework.Path

// Sample returns the gaps between the increasing times of a path's visits.
// The steps before the first visit are no excursion from the set, and are left out.
func Sample(path, times []float64, req framework.DrawRequest) framework.Sample {
	chain := &framework.Chain{Horizon: float64(len(path) - 1), Visits: int64(len(times))}
	var gaps []float64
	if len(times) > 0 {
		chain.Censored = chain.Horizon - times[len(times)-1]
		gaps = make([]float64, len(times)-1)
		for i := range gaps {
			gaps[i] = times[i+1] - times[i]
		}
	}
	if (req.Need | req.Want).Has(framework.VisitTimes) {
		chain.Times = times
	}
	if (req.Need | req.Want).Has(framework.Path) {
		chain.Path = path
	}
	sample := framework.Tabulate(gaps)
	sample.Chain = chain
	return sample
}

// Figure draws a path with the set [low, high] and the given times, which the
// legend calls events. A long path is thinned to the extremes of each stretch,
// and to one of the times in each.
func Figure(path []float64, low, high float64, times []float64, events string) framework.Diagnostic {
	const stretches = 500
	length := (len(path) + stretches - 1) / stretches
	line := framework.Series{Name: "path"}
	for start := 0; start < len(path); start += length {
		stretch := path[start:min(start+length, len(path))]
		lowest, highest := slices.Index(stretch, slices.Min(stretch)), slices.Index(stretch, slices.Max(stretch))
		for _, i := range slices.Compact([]int{min(lowest, highest), max(lowest, highest)}) {
			line.X, line.Y = append(line.X, float64(start+i)), append(line.Y, stretch[i])
		}
	}
	marks := framework.Series{Name: events, Style: framework.Events}
	for i, t := range times {
		if i == 0 || int(t)/length != int(times[i-1])/length {
			marks.X = append(marks.X, t)
		}
	}
	ends := slices.DeleteFunc(slices.Compact([]float64{low, high}), func(x float64) bool { return math.IsInf(x, 0) })
	set := framework.Series{Name: fmt.Sprintf("set [%.6g, %.6g]", low, high), Style: framework.Levels, Y: ends}
	return framework.Diagnostic{
		Name:   "trajectory",
		Title:  fmt.Sprintf("The path, its set and its %d %s", len(times), events),
		XLabel: "t (steps)",
		YLabel: "state",
		Series: slices.DeleteFunc([]framework.Series{line, set, marks}, func(s framework.Series) bool { return len(s.X)+len(s.Y) == 0 }),
	}
}
