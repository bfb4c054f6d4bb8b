package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// StudentTail returns P(|t| > x) for Student's law and x ≥ 0.
func StudentTail(df, x float64) float64 {
	const far = 1e50 // x² would overflow before the tail underflows
	switch {
	case x > far:
		return StudentTail(df, far) * math.Pow(x/far, -df)
	case x < 1:
		return 1 - mathext.RegIncBeta(0.5, df/2, x*x/(df+x*x))
	}
	return mathext.RegIncBeta(df/2, 0.5, df/(df+x*x))
}
