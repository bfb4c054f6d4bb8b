package score

import "math"

// moments holds a running mean and sums of central powers (Pébay's one-pass
// updates). They are kept in units of 2^exponent, which grows with the values
// so that their fourth powers cannot overflow.
type moments struct {
	n, mean, m2, m3, m4 float64
	exponent            int
}

// largestSafe is the largest value, in the current units, that is safe to add.
const largestSafe = 0x1p200

func (m *moments) add(x float64) {
	if m.exponent != 0 || math.Abs(x) > largestSafe {
		x = m.inUnits(x)
	}
	m.n++
	delta := x - m.mean
	step := delta / m.n
	term := delta * step * (m.n - 1)
	m.mean += step
	m.m4 += term*step*step*(m.n*m.n-3*m.n+3) + 6*step*step*m.m2 - 4*step*m.m3
	m.m3 += term*step*(m.n-2) - 3*step*m.m2
	m.m2 += term
}

// inUnits converts x, after enlarging the units if it needs that.
func (m *moments) inUnits(x float64) float64 {
	x = math.Ldexp(x, -m.exponent)
	if math.Abs(x) <= largestSafe {
		return x
	}
	x, shift := math.Frexp(x)
	m.exponent += shift
	m.mean = math.Ldexp(m.mean, -shift)
	m.m2 = math.Ldexp(m.m2, -2*shift)
	m.m3 = math.Ldexp(m.m3, -3*shift)
	m.m4 = math.Ldexp(m.m4, -4*shift)
	return x
}

// unscaled converts a measure back from the units to the given power.
func (m moments) unscaled(value, mcse float64, power int) Measure {
	return Measure{math.Ldexp(value, power*m.exponent), math.Ldexp(mcse, power*m.exponent)}
}

func (m moments) average() Measure {
	if m.n == 0 {
		return unknown()
	}
	return m.unscaled(m.mean, math.Sqrt(m.m2/(m.n-1)/m.n), 1)
}

// variance takes its error from the fourth moment: estimates of a tail index
// are too skewed for the normal-theory error, to which this one reduces.
func (m moments) variance() Measure {
	if m.n < 2 {
		return unknown()
	}
	v := m.m2 / (m.n - 1)
	return m.unscaled(v, math.Sqrt(max(0, m.m4/m.n-v*v*(m.n-3)/(m.n-1))/m.n), 2)
}

func (m moments) deviation() Measure {
	if m.n < 2 {
		return unknown()
	}
	exponent := m.exponent
	m.exponent = 0
	sd := m.variance().root()
	return Measure{math.Ldexp(sd.Value, exponent), math.Ldexp(sd.MCSE, exponent)}
}

// rmse returns the root of the mean squared distance from truth.
func (m moments) rmse(truth float64) Measure {
	if m.n == 0 {
		return unknown()
	}
	truth = m.inUnits(truth)
	bias := m.mean - truth
	// The sum over replicates of (squared error − MSE)², in central sums.
	scatter := max(0, m.m4-m.m2*m.m2/m.n+4*bias*m.m3+4*bias*bias*m.m2)
	if m.n == 1 {
		scatter = math.NaN()
	}
	root := Measure{m.m2/m.n + bias*bias, math.Sqrt(scatter / (m.n - 1) / m.n)}.root()
	return m.unscaled(root.Value, root.MCSE, 1)
}
