package scoring

import (
	"math"
	"slices"
)

// ShapeReplicates is how many estimates, the first ones, give a Shape.
// Replicates are independent, so these are a fair sample of the rest.
const ShapeReplicates = 5000

// Shape is the distribution of an estimator's estimates. Without any, its numbers are NaN.
type Shape struct {
	Low, High      float64 // the ends of the central share that the study's level names
	Q1, Median, Q3 float64
	X, Density     []float64 // empty for few estimates, or if half of them are equal
}

const (
	densityPoints = 96
	minForDensity = 20
)

// shapeOf sorts estimates.
func shapeOf(estimates []float64, level float64) Shape {
	slices.Sort(estimates)
	s := Shape{
		Low: Quantile(estimates, (1-level)/2), High: Quantile(estimates, (1+level)/2),
		Q1: Quantile(estimates, 0.25), Median: Quantile(estimates, 0.5), Q3: Quantile(estimates, 0.75),
	}
	if spread := s.Q3 - s.Q1; len(estimates) >= minForDensity && spread > 1e-9*math.Abs(s.Median) && spread < 1e300 {
		// Silverman's rule of thumb, from the interquartile range, which outliers leave alone.
		bandwidth := 0.9 * spread / 1.34 * math.Pow(float64(len(estimates)), -0.2)
		from := max(estimates[0], s.Q1-3*spread) - 2*bandwidth
		to := min(estimates[len(estimates)-1], s.Q3+3*spread) + 2*bandwidth
		s.X, s.Density = density(estimates, from, to, bandwidth)
	}
	return s
}

// density returns a Gaussian kernel estimate on a grid, by linear binning.
func density(values []float64, from, to, bandwidth float64) (x, y []float64) {
	step := (to - from) / (densityPoints - 1)
	var mass, kernel [densityPoints]float64
	for _, v := range values {
		if at := (v - from) / step; at >= 0 && at < densityPoints-1 {
			i := int(at)
			mass[i] += float64(i+1) - at
			mass[i+1] += at - float64(i)
		}
	}
	for i := range kernel {
		z := float64(i) * step / bandwidth
		kernel[i] = math.Exp(-z*z/2) / (math.Sqrt(2*math.Pi) * bandwidth * float64(len(values)))
	}
	x, y = make([]float64, densityPoints), make([]float64, densityPoints)
	for i := range x {
		x[i] = from + float64(i)*step
		for j, m := range mass {
			y[i] += m * kernel[max(i-j, j-i)]
		}
	}
	return x, y
}

// PointwiseBand returns, at each point of curves on one grid, the ends of their central share.
func PointwiseBand(curves [][]float64, share float64) (lower, upper []float64) {
	column := make([]float64, len(curves))
	for at := range curves[0] {
		for i, curve := range curves {
			column[i] = curve[at]
		}
		slices.Sort(column)
		lower, upper = append(lower, Quantile(column, (1-share)/2)), append(upper, Quantile(column, (1+share)/2))
	}
	return lower, upper
}

// Quantile interpolates between sorted values, as R does by default. It returns NaN for none.
func Quantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	if part == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return (1-part)*sorted[i] + part*sorted[i+1]
}
