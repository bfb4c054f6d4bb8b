package hill

import "math"

// findRoot returns a root of f between two points at which its signs differ,
// by false position with the Anderson-Björck step. gonum has no root finder.
func findRoot(f func(float64) float64, a, b float64) float64 {
	return findRootFrom(f, a, b, f(a), f(b))
}

func findRootFrom(f func(float64) float64, a, b, fa, fb float64) float64 {
	for range 200 {
		x := b - fb*(b-a)/(fb-fa)
		if math.Abs(x-b) <= 1e-12*max(1, math.Abs(b)) {
			return x
		}
		fx := f(x)
		switch shrink := 1 - fx/fb; {
		case fx == 0 || math.IsNaN(fx):
			return x
		case (fx > 0) != (fb > 0):
			a, fa = b, fb
		case shrink > 0:
			fa *= shrink
		default:
			fa /= 2
		}
		b, fb = x, fx
	}
	return b
}
