package special

import "math"

// LogGammaRatio returns ln Γ(x+a) − ln Γ(x) for a > 0. For large x the plain
// difference would cancel, so Stirling's series is subtracted term by term.
func LogGammaRatio(x, a float64) float64 {
	if x < 30 {
		upper, _ := math.Lgamma(x + a)
		lower, _ := math.Lgamma(x)
		return upper - lower
	}
	return a*math.Log(x) + ((x+a-0.5)*math.Log1p(a/x) - a) + stirlingSeries(x+a) - stirlingSeries(x)
}

func stirlingSeries(x float64) float64 {
	y := 1 / (x * x)
	return (1.0/12 - y*(1.0/360-y*(1.0/1260-y*(1.0/1680)))) / x
}

// LogComplement returns ln(1 − e^−t).
func LogComplement(t float64) float64 {
	if t > math.Ln2 {
		return math.Log1p(-math.Exp(-t))
	}
	return math.Log(-math.Expm1(-t))
}
