package shape

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// prior draws laws. Its families and ranges span the laws of the literature
// and the bends of real tables; docs/sources.md lists them.
type prior struct{ *rand.Rand }

func (p prior) chance(probability float64) bool { return p.Float64() < probability }

func (p prior) uniform(low, high float64) float64 { return low + (high-low)*p.Float64() }

func (p prior) logUniform(low, high float64) float64 { return low * math.Pow(high/low, p.Float64()) }

func (p prior) sign() float64 { return float64(2*p.IntN(2) - 1) }

// pick returns the index of one of the percentages.
func (p prior) pick(percentages ...int) (i int) {
	for left := p.IntN(100); left >= percentages[i]; i++ {
		left -= percentages[i]
	}
	return i
}

// shape returns a law with neither scale nor rounding.
func (p prior) shape(beta float64) *Law {
	for {
		h := power(beta, 0)
		switch p.pick(7, 41, 52) {
		case 1:
			h = p.formula(beta)
		case 2:
			h = p.composite(beta)
		}
		if p.chance(0.06) {
			h = h.above(p.uniform(0.1, 2.5))
		}
		if law := polygonOf(h, beta); shows(law) {
			return &Law{polygon: law, scale: 1, period: 1}
		}
	}
}

// shows reports whether samples show something of β: the slope is within a factor of 2 of it
// among the largest of 1,000 values, of 1.4 among the largest of 50,000, and ever closer beyond.
func shows(law polygon) bool {
	within := func(from, to, factor float64) bool {
		return math.Abs(math.Log(law.slope(from, to)/law.beta)) < math.Log(factor)
	}
	return within(4, 7, 2) && within(7, 11, 1.4) && within(11, 18, 1.3) && within(18, largestHazard, 1.15)
}

// rescale gives the law a median of up to largest, more often small than large,
// or leaves it in its own units. It raises the scale where rounding would leave no tail to see.
func (p prior) rescale(l *Law, largest float64) {
	const smallest = 0.7
	if u := p.Float64(); p.chance(0.75) {
		l.scale = smallest * math.Pow(largest/smallest, u*u) / l.size(math.Ln2)
	}
	top := 2.5 // the least size exceeded by 1% of the values
	if l.round == observe.Poisson {
		top += 2 * l.polygon.beta * l.polygon.beta // a count's noise rivals the tail's spread up to about β²
	}
	l.scale *= max(1, top/l.size(math.Log(100)))
}

// counts returns a law on 1, 2, … that no rounding gave: its masses are a shifted
// power, or its tail is a ratio of gamma functions, as in urns and renewals.
func (p prior) counts(beta float64) *Law {
	l := &Law{scale: 1, period: 1, round: observe.Up}
	offset := p.logUniform(0.3, 6) * max(1, beta/3)
	logTail := func(x float64) float64 { return -special.LogGammaRatio(x, beta) }
	if p.chance(0.5) {
		logTail = func(x float64) float64 { return math.Log(special.Hurwitz(beta, x).Mass) - beta*math.Log(x) }
		if beta < 5 && p.chance(0.4) { // an exact power
			offset = 1
		}
	}
	logTotal := logTail(offset)
	l.counts = func(j float64) float64 { return math.Exp(logTail(j+offset) - logTotal) }
	return l
}

// Independent returns a law of independent draws with one of package observe's
// ways to round. For an empty round, that is random too.
func Independent(r *rand.Rand, beta float64, round string) *Law {
	p := prior{r}
	if round == "" && p.chance(0.1) {
		return p.counts(beta)
	}
	l := p.shape(beta)
	ways := [...]string{observe.None, observe.None, observe.None, observe.Down, observe.Down, observe.Up, observe.Up, observe.Nearest, observe.Poisson}
	l.round = cmp.Or(round, ways[p.IntN(len(ways))])
	p.rescale(l, 300)
	if l.round != observe.None && l.round != observe.Poisson && p.chance(0.06) {
		l.short = p.smallValues()
	}
	return l
}

// ReturnTimes returns a law of a chain's return times.
func ReturnTimes(r *rand.Rand, beta float64) *Law {
	p := prior{r}
	var l *Law
	if p.chance(0.3) {
		l = p.counts(beta)
	} else {
		l = p.shape(beta)
		l.round = observe.Up
		p.rescale(l, 20)
	}
	l.period = [...]int64{1, 1, 1, 1, 1, 1, 2, 2, 2, 3 + p.Int64N(4)}[p.IntN(10)]
	if p.chance(0.45) {
		l.short = p.smallValues()
	}
	return l
}

// smallValues are a few with any probabilities, or geometric ones.
func (p prior) smallValues() []float64 {
	count, mean, geometric := 1+p.IntN(6), p.logUniform(1, 20), p.chance(0.5)
	if geometric {
		count = int(8 * mean)
	}
	short := make([]float64, count)
	for i := range short {
		if short[i] = math.Exp(-float64(i) / mean); !geometric {
			short[i] = p.ExpFloat64() / float64(i+1)
		}
	}
	floats.Scale(p.uniform(0.1, 0.7)/floats.Sum(short), short)
	for i := count - 1; i > 0; i-- {
		short[i-1] += short[i]
	}
	return short
}
