package tuning

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

const (
	fineStep  = 0.08 // between two edges, in the logit of the survival function
	fewValues = 12   // a cell with no more gives each of its observations a value
)

// grid is a law cut into cells so fine that a life table cannot tell them from
// exact values. A sample of any size then takes a few hundred binomial draws.
type grid struct {
	edges []float64 // increasing
	reach []float64 // P(X ≥ edge)
	whole bool
}

// newGrid covers the law as far as samples of size n and their quantiles need.
func newGrid(l law, n float64) grid {
	survival, whole := l.survival, l.whole
	g := grid{edges: []float64{1}, whole: whole}
	reach := func(x float64) float64 { return survival(x - 1) }
	if !whole {
		g.edges[0], reach = max(survival.Quantile(1-0.01/n), 1e-300), survival
	}
	g.reach = []float64{reach(g.edges[0])}
	logit := func(p float64) float64 { return math.Log((1 - p + 1/n) / p) }
	for x, p, step := g.edges[0], g.reach[0], 1e-3; p > 1e-5/n && x < 1e290; {
		next := x * math.Exp(step)
		if whole {
			next = math.Ceil(next)
		}
		q := max(min(p, reach(next)), 1e-300)
		want := fineStep
		if p < 0.05/n {
			want *= 6 // hardly any observation gets here
		}
		change := logit(q) - logit(p)
		if change > 2*want && step > 1e-12 && !(whole && next-x <= 1) {
			step /= 3
			continue
		}
		step = max(1e-12, min(math.Log(next/x)*min(want/change, 2), 10))
		x, p = next, q
		g.edges, g.reach = append(g.edges, x), append(g.reach, p)
	}
	return g
}

// edgeAt returns the first edge that is reached with a probability of p or less.
func (g grid) edgeAt(p float64) int {
	return sort.Search(len(g.reach), func(i int) bool { return g.reach[i] <= p })
}

// logQuantile returns the logarithm of the size exceeded with probability p, or NaN beyond the grid.
func (g grid) logQuantile(p float64) float64 {
	i := g.edgeAt(p)
	if i == 0 || i == len(g.edges) {
		return math.NaN()
	}
	from, to := g.edges[i-1], g.edges[i]
	if g.whole {
		to--
	}
	return math.Log(from) + math.Log(to/from)*math.Log(p/g.reach[i-1])/math.Log(g.reach[i]/g.reach[i-1])
}

// coarsened keeps only edges that are at least a factor apart.
func (g grid) coarsened(factor float64) grid {
	coarse := grid{whole: g.whole}
	for i, edge := range g.edges {
		if i == 0 || i == len(g.edges)-1 || edge >= factor*coarse.edges[len(coarse.edges)-1] {
			coarse.edges, coarse.reach = append(coarse.edges, edge), append(coarse.reach, g.reach[i])
		}
	}
	return coarse
}

// steepened multiplies the hazard of each cell by a factor, whose logarithm may
// depend on the cumulative hazard so far and on the cell's own.
func (g grid) steepened(logFactor func(hazard, step float64) float64) grid {
	reach := slices.Clone(g.reach)
	for i := 1; i < len(reach); i++ {
		step := math.Log(g.reach[i-1] / g.reach[i])
		reach[i] = max(reach[i-1]*math.Exp(-step*math.Exp(logFactor(-math.Log(reach[i-1]), step))), 1e-300)
	}
	return grid{g.edges, reach, g.whole}
}

// recording says in which way, if any, a sample is incomplete.
type recording struct {
	form      framework.Traits
	limit     int     // the edge at which a cap or a ceiling lies
	censoring float64 // the hazard of being censored, over that of ending
}

// draw returns n observations.
func (g grid) draw(r *rand.Rand, n int64, how recording) framework.Sample {
	in := new(framework.Incomplete)
	s := framework.Sample{Incomplete: in}
	exact := how.form&^framework.Truncated == 0
	add := func(value, upper float64, count, censored int64) {
		if last := len(s.Values) - 1; last >= 0 && s.Values[last] == value {
			s.Counts[last] += count
		} else if count > 0 {
			s.Values, s.Counts = append(s.Values, value), append(s.Counts, count)
			in.Upper, in.Censored = append(in.Upper, upper), append(in.Censored, censored)
		}
	}
	last, unseen := len(g.edges)-1, 0.0
	switch how.form {
	case framework.Capped:
		last = how.limit
	case framework.Truncated:
		last, unseen = how.limit, g.reach[how.limit]
		if in.Ceiling = g.edges[last]; g.whole {
			in.Ceiling--
		}
	}
	if g.whole {
		zeros := draw.Split(r, n, 1-g.reach[0], g.reach[0]-unseen)
		add(0, 1, zeros, 0)
		n -= zeros
	}
	for i := 0; i < last && n > 0; i++ {
		from, to := g.edges[i], g.edges[i+1]
		var censored int64
		if how.censoring > 0 && i > 0 {
			censored = draw.Binomial(r, n, 1-math.Pow(g.reach[i]/g.reach[i-1], how.censoring))
		}
		count := draw.Split(r, n-censored, g.reach[i]-g.reach[i+1], g.reach[i+1]-unseen)
		n -= count + censored
		if single := g.whole && to-from == 1; single || count > fewValues || how.form&(framework.Binned|framework.Censored) != 0 {
			add(from, to, count+censored, censored)
			exact = exact && single
			continue
		}
		var values [fewValues]float64
		for j := range count {
			values[j] = from * math.Pow(to/from, r.Float64())
		}
		slices.Sort(values[:count])
		for _, v := range values[:count] {
			if g.whole {
				add(math.Floor(v), math.Floor(v)+1, 1, 0)
			} else {
				add(v, v, 1, 0)
			}
		}
	}
	if end := g.edges[last]; how.form == framework.Capped || !g.whole {
		add(end, math.Inf(1), n, 0)
	} else {
		add(end, end+1, n, 0)
	}
	if exact {
		in.Upper, in.Censored = nil, nil
	}
	return s
}
