package pooled

import "math"

// Log odds of a light law against all the power tails together.
const (
	suspectOdds  = 1
	decisiveOdds = 15
)

// Data can hardly tell a larger β than this from a light tail.
const steepest = 10

// lightLaw is a law with no power tail. It never enters the estimate; it competes with it.
type lightLaw struct {
	name    string
	logOdds float64
}

// bestLightLaw fits the light laws as the heavy ones were fitted. What they call β is a rate.
func bestLightLaw(t lifeTable, heavy []candidate) lightLaw {
	best, against := lightLaw{logOdds: math.Inf(-1)}, logEvidence(heavy)
	// From much higher up they would explain too few bins to compete.
	highest := bestGuess(heavy).medianStart(len(t.bins)) + 2
	for _, law := range []struct {
		name   string
		family family
	}{{"Weibull", weibull(t)}, {"lognormal", lognormal(t)}} {
		light := fitAll(t, []model{{family: law.family, logPrior: -1}}, highest)
		if logOdds := logEvidence(light) - against; logOdds > best.logOdds {
			best = lightLaw{law.name, logOdds}
		}
	}
	return best
}

func (l lightLaw) doubt() float64 { return max(0, l.logOdds-suspectOdds) }

// rulesOut reports whether the heavy candidates lose outright, or keep up only by imitating the light law.
func (l lightLaw) rulesOut(heavy []candidate) bool {
	return l.logOdds > decisiveOdds || l.logOdds > -suspectOdds && cautious(heavy, caution).quantile(0) > math.Log(steepest)
}

// weibull has a slope on log-log axes of β·(x/t)^θ above the threshold t, with
// ln θ about normal around ln(pilot/4). It holds the geometric law.
func weibull(t lifeTable) family {
	return func(start int) tailLaw {
		return func(beta, bend float64, out []hazard) {
			theta := t.pilot / 4 * math.Exp(bend)
			for j, logCut := range t.logs[start:] {
				reach := logCut - t.logs[start]
				growth := math.Expm1(theta * reach)
				h := beta * growth / theta
				out[j] = hazard{h, h, beta*reach*(1+growth) - h}
			}
		}
	}
}

// lognormal has a normal ln S with standard deviation 1/β; the threshold's
// score in that law has a normal prior with mean 0 and sd 1.5.
func lognormal(t lifeTable) family {
	const sd = 1.5
	return func(start int) tailLaw {
		return func(beta, bend float64, out []hazard) {
			for j, logCut := range t.logs[start:] {
				reach := beta * (logCut - t.logs[start])
				z := sd*bend + reach
				survival := math.Erfc(z/math.Sqrt2) / 2
				rate := math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi * survival)
				out[j] = hazard{-math.Log(survival), rate * reach, rate * sd}
			}
		}
	}
}

// logEvidence returns the logarithm of the candidates' total weight.
func logEvidence(candidates []candidate) float64 {
	largest, sum := math.Inf(-1), 0.0
	for _, c := range candidates {
		largest = max(largest, c.logWeight)
	}
	for _, c := range candidates {
		sum += math.Exp(c.logWeight - largest)
	}
	return largest + math.Log(sum)
}
