package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

// maxBands is how many bands can overlap and still be read.
const maxBands = 4

// curve is an estimator's scores along some parameter.
type curve struct {
	name   string
	ink    figure.Ink
	points []point // by x
}

type point struct {
	x      float64
	scores *scoring.Scored
}

func sortedByX(points []point) []point {
	slices.SortStableFunc(points, func(p, q point) int { return cmp.Compare(p.x, q.x) })
	return points
}

// layer draws the three numbers that read gives for each point.
func (c curve) layer(mark figure.Mark, read reading) figure.Layer {
	l := figure.Layer{Name: c.name, Mark: mark, Ink: c.ink}
	for _, p := range c.points {
		y, lower, upper := read(p.scores)
		l.X, l.Y, l.Lower, l.Upper = append(l.X, p.x), append(l.Y, y), append(l.Lower, lower), append(l.Upper, upper)
		l.Hollow = append(l.Hollow, gappy(p.scores))
	}
	return l
}

func (c curve) gappy() bool {
	return slices.ContainsFunc(c.points, func(p point) bool { return gappy(p.scores) })
}

// best returns the place of the point with the least loss, or −1 if none has one.
func (c curve) best() int {
	best, least := -1, math.Inf(1)
	for at, p := range c.points {
		if loss := p.scores.Loss(); loss < least {
			best, least = at, loss
		}
	}
	return best
}

// curvesAlong returns a curve for each sweep of a cell.
func (s *Summary) curvesAlong(c cell, sweeps []sweep) (curves []curve) {
	spare := figure.Ink(len(s.inks))
	for _, w := range sweeps {
		next := curve{name: w.name + c.aim(w.entries[0]), ink: s.ink(c, w.entries[0])}
		if slices.ContainsFunc(curves, func(other curve) bool { return other.ink == next.ink }) { // a method swept over two parameters
			next.ink = spare
			spare++
		}
		for _, i := range w.entries {
			next.points = append(next.points, point{scoring.NumberOf(c.Entries[i].Params, w.key), &c.Scores[i]})
		}
		next.points = sortedByX(next.points)
		curves = append(curves, next)
	}
	return curves
}

// curvesAcross follows each featured method through the cells.
func (s *Summary) curvesAcross(cells []cell, x func(cell) float64) (curves []curve) {
	var methods []int
	for _, c := range cells {
		for _, i := range c.featured {
			if !slices.Contains(methods, c.Methods.Who[i]) && len(methods) < maxFeatured {
				methods = append(methods, c.Methods.Who[i])
			}
		}
	}
	for _, method := range methods {
		var points []point
		for _, c := range cells {
			if i, found := c.Methods.Find(method); found {
				points = append(points, point{x(c), &c.Scores[i]})
			}
		}
		curves = append(curves, curve{s.legend(method, cells...), s.inks[method], sortedByX(points)})
	}
	return curves
}

// axisAlong is logarithmic if that spreads the curves' points better.
func axisAlong(key string, curves []curve) figure.Axis {
	var xs []float64
	for _, c := range curves {
		for _, p := range c.points {
			xs = append(xs, p.x)
		}
	}
	slices.Sort(xs)
	low, middle, high := xs[0], scoring.Quantile(xs, 0.5), xs[len(xs)-1]
	return figure.Axis{Label: table.Greek(key), Log: low > 0 && high >= 20*low && middle-low < (high-low)/4}
}
