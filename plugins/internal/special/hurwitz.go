package special

import "math"

// ZetaSums holds q^β·Σ x^−(β+1)·ln(x/q)^j over x = q, q+1, …, for j = 0, 1, 2.
// The first is the Hurwitz zeta function ζ(β+1, q), scaled so that it neither
// underflows nor overflows for any β and q.
type ZetaSums struct{ Mass, Log, LogSquared float64 }

// bernoulli holds B(2j)/(2j)! for j = 1, 2, ….
var bernoulli = [...]float64{
	1.0 / 12, -1.0 / 720, 1.0 / 30240, -1.0 / 1209600, 1.0 / 47900160, -691.0 / 1307674368000,
	1.0 / 74724249600, -3617.0 / 10670622842880000, 43867.0 / 5109094217170944000,
	-174611.0 / 802857662698291200000,
}

const negligible = 0x1p-56

// Hurwitz returns the sums for β > 0 and q > 0. It adds terms one by one until the Euler-Maclaurin formula converges
// fast, or until they vanish: at most some 50 either way.
func Hurwitz(beta, q float64) ZetaSums {
	var sums ZetaSums
	s := beta + 1
	steps, log, term := 0.0, 0.0, 1.0
	for q+steps < s+9 {
		share := term / q
		sums.Mass += share
		sums.Log += share * log
		sums.LogSquared += share * log * log
		if steps > 0 && share*log*log <= negligible*sums.LogSquared {
			return sums
		}
		steps++
		log = math.Log1p(steps / q)
		term = math.Exp(-s * log)
	}
	rest, weight := eulerMaclaurin(beta, q+steps), term*(1+steps/q)
	sums.Mass += weight * rest.Mass
	sums.Log += weight * (rest.Log + log*rest.Mass)
	sums.LogSquared += weight * (rest.LogSquared + log*(2*rest.Log+log*rest.Mass))
	return sums
}

// eulerMaclaurin is Hurwitz for q ≥ β + 10. The sums with logarithms are the
// derivatives in −β of the first.
func eulerMaclaurin(beta, q float64) ZetaSums {
	inverse, h := 1/beta, 1/q
	sums := ZetaSums{inverse + h/2, inverse * inverse, 2 * inverse * inverse * inverse}
	// p is s(s+1)…(s+2j−2)/q^2j for s = β+1, and p1 and p2 are its derivatives.
	s := beta + 1
	p, p1, p2 := s*h*h, h*h, 0.0
	for _, b := range &bernoulli {
		sums.Mass += b * p
		sums.Log -= b * p1
		sums.LogSquared += b * p2
		if math.Abs(b*p) <= negligible*inverse {
			break
		}
		for range 2 {
			s++
			p, p1, p2 = p*s*h, (p1*s+p)*h, (p2*s+2*p1)*h
		}
	}
	return sums
}
