package observe

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Draw implements [framework.Source].
func (s *Source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	exact := s.Xmax == 0 && s.Censor == 0 && s.Cap == 0 && s.Bins == 0
	if exact && s.law.Table != nil && s.multiplier == 1 && s.Outliers == 0 && s.Round == None {
		table, err := s.law.Table(req.Rand, req.N)
		return framework.Drawn{Sample: table}, err
	}
	if _, err := s.Plan(req.N); err != nil {
		return framework.Drawn{}, err
	}
	rec := &recorder{Source: s, r: req.Rand}
	if err := rec.fill(req); err != nil {
		return framework.Drawn{}, err
	}
	sample, err := draw.Finite(rec.all.Table())
	if err != nil {
		return framework.Drawn{}, err
	}
	if sample.Series = rec.series; !exact {
		sample.Incomplete = rec.incomplete(sample.Values)
	}
	return framework.Drawn{Sample: sample}, nil
}

// recorder makes one sample. Its steps take a value with the number of times that it occurs.
type recorder struct {
	*Source
	r             *rand.Rand
	all, censored draw.Tally
	series        []float64 // nil unless asked for
}

// fill draws until n values have been recorded.
func (rec *recorder) fill(req framework.DrawRequest) error {
	var next func() float64
	if rec.law.Series != nil {
		if next = rec.law.Series(rec.r); (req.Need | req.Want).Has(framework.TimeOrder) {
			rec.series = make([]float64, 0, req.N)
		}
	}
	for drawn := 0.0; rec.all.N() < req.N; {
		missing := req.N - rec.all.N()
		if drawn > (2*float64(rec.all.N())+100)/leastRecorded {
			return errLowCeiling
		}
		drawn += float64(missing)
		if next != nil {
			for range missing {
				rec.scale(next(), 1)
			}
			continue
		}
		table, err := rec.law.Table(rec.r, missing)
		if err != nil {
			return err
		}
		for i, value := range table.Values {
			rec.scale(value, table.Counts[i])
		}
	}
	return nil
}

func (rec *recorder) scale(x float64, count int64) {
	outliers := draw.Binomial(rec.r, count, rec.Outliers)
	if count > outliers {
		rec.round(rec.times(x, rec.multiplier), count-outliers)
	}
	if outliers > 0 {
		rec.round(rec.times(x, rec.multiplier*rec.OutlierFactor), outliers)
	}
}

func (rec *recorder) round(x float64, count int64) {
	if rec.Round == Poisson {
		draw.PoissonCounts(rec.r, x, count, rec.censor)
		return
	}
	rec.censor(rounded(rec.Round, x), count)
}

// censor gives each value below the ceiling a limit C, with P(C > x) = (x/scale)^−γ
// and γ/(β + γ) = Censor. A value that reaches its limit is known only to be at least that.
func (rec *recorder) censor(x float64, count int64) {
	if rec.Xmax != 0 && x > rec.Xmax {
		return
	}
	if rec.Censor != 0 && x > rec.Scale {
		gamma := cmp.Or(rec.law.Beta, 1) * rec.Censor / (1 - rec.Censor)
		reached := -math.Expm1(-gamma * math.Log(x/rec.Scale))
		for range draw.Binomial(rec.r, count, reached) {
			limit := rec.Scale * math.Exp(-math.Log1p(-reached*rec.r.Float64())/gamma)
			rec.censored.Add(rec.keep(min(rec.onLattice(limit), x), 1), 1)
			count--
		}
	}
	if count > 0 {
		rec.keep(x, count)
	}
}

// keep records a value, and returns it as recorded.
func (rec *recorder) keep(x float64, count int64) float64 {
	if rec.Cap != 0 && x >= rec.Cap {
		x = rec.Cap
	} else if rec.Bins != 0 {
		x, _ = rec.bin(x)
	}
	if rec.all.Add(x, count); rec.series != nil {
		rec.series = append(rec.series, x)
	}
	return x
}

// onLattice rounds up to a value that could be recorded.
func (s *Source) onLattice(x float64) float64 {
	if s.span == 0 {
		return x
	}
	return s.times(math.Ceil(x/s.span*(1-0x1p-50)), s.span)
}

// bin returns the edges of the bin [lower, upper) of x. The edges are scale·Bins^k for whole k.
func (s *Source) bin(x float64) (lower, upper float64) {
	if !(x > 0 && x <= math.MaxFloat64) {
		return x, max(s.span, math.SmallestNonzeroFloat64)
	}
	edge := func(k float64) float64 { return s.onLattice(s.Scale * math.Pow(s.Bins, k)) }
	k := math.Floor((math.Log(x) - math.Log(s.Scale)) / math.Log(s.Bins))
	for edge(k) > x {
		k--
	}
	for edge(k+1) <= x {
		k++
	}
	return edge(k), edge(k + 1)
}

func (rec *recorder) incomplete(values []float64) *framework.Incomplete {
	in := &framework.Incomplete{Cap: rec.Cap, Ceiling: rec.Xmax}
	if rec.Censor != 0 {
		in.Censored = make([]int64, len(values))
		censored, row := rec.censored.Table(), 0
		for i, value := range values {
			if row < len(censored.Values) && censored.Values[row] == value {
				in.Censored[i] = censored.Counts[row]
				row++
			}
		}
	}
	if rec.Bins != 0 {
		in.Upper = make([]float64, len(values))
		top := cmp.Or(rec.Cap, math.Inf(1))
		for i, value := range values {
			_, upper := rec.bin(value)
			if in.Upper[i] = min(upper, top); value == top {
				in.Upper[i] = math.Inf(1)
			}
		}
	}
	return in
}
