package store

import "math"

// Most of a row's numbers follow from the others up to rounding: ξ is 1/β, and
// an interval is often the estimate ± z standard errors. Such a number is stored
// as its distance, in units of the last place, from a prediction. That takes a
// byte where the prediction is good, and loses nothing where it is not.
//
// The predictions are part of the format. Their conversions to float64 forbid
// fused operations, which would round differently on some processors.

// predictor holds the z of the last interval in a batch.
type predictor struct{ z float64 }

func (p predictor) lower(value, se float64) float64 { return value - float64(p.z*se) }

func (p *predictor) learn(value, se, lower float64) {
	if se != 0 && lower != 0 {
		p.z = (value - lower) / se
	}
}

func predictUpper(value, lower float64) float64 { return value + (value - lower) }

func predictXiSE(se, xi float64) float64 { return float64(se*xi) * xi }

func residual(x, predicted float64) int64 {
	return int64(math.Float64bits(x) - predictedBits(predicted))
}

func fromResidual(residual int64, predicted float64) float64 {
	return math.Float64frombits(predictedBits(predicted) + uint64(residual))
}

// predictedBits takes NaN as 0, since its bits differ between processors.
func predictedBits(predicted float64) uint64 {
	if math.IsNaN(predicted) {
		return 0
	}
	return math.Float64bits(predicted)
}
