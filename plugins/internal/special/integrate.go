// Package special holds the special functions and the quadrature that plugins share.
package special

import "math"

// Integrate returns the integral of f, with an error of about 10^−10 of that of |f|.
// It halves pieces until Gauss-Legendre's five-point rule agrees on them, so f
// may have kinks; gonum has no adaptive rule.
func Integrate(f func(x float64) float64, low, high float64) float64 {
	const pieces, tolerance, maxDepth = 16, 1e-10, 40
	var rough [pieces]float64
	width, total := (high-low)/pieces, 0.0
	for i := range rough {
		rough[i] = gauss(f, low+float64(i)*width, width)
		total += math.Abs(rough[i])
	}
	var refine func(from, width, whole float64, depth int) float64
	refine = func(from, width, whole float64, depth int) float64 {
		half := width / 2
		left, right := gauss(f, from, half), gauss(f, from+half, half)
		if depth == maxDepth || !(math.Abs(left+right-whole) > tolerance*max(total, math.Abs(left+right), 1e-290)) {
			return left + right
		}
		return refine(from, half, left, depth+1) + refine(from+half, half, right, depth+1)
	}
	sum := 0.0
	for i, whole := range rough {
		sum += refine(low+float64(i)*width, width, whole, 0)
	}
	return sum
}

func gauss(f func(x float64) float64, from, width float64) float64 {
	const (
		inner, innerWeight = 0.5384693101056831, 0.47862867049936647
		outer, outerWeight = 0.906179845938664, 0.23692688505618908
	)
	half := width / 2
	centre := from + half
	return half * (128.0/225*f(centre) + innerWeight*(f(centre-inner*half)+f(centre+inner*half)) + outerWeight*(f(centre-outer*half)+f(centre+outer*half)))
}
