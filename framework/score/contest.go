package score

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// Contest is the duels among estimators that met the same samples.
type Contest struct {
	Order []int  // the estimators' numbers: the leader, then the others by their ratio to it
	Duels []Duel // of every pair, in that order: first come the leader's
}

// Compare holds a duel between every two tallies, and numbers them from 0. The
// i-th estimate of each must come from the same sample. It returns an error
// unless there are two or more, with one scale and one known truth.
func Compare(tallies ...*Tally) (Contest, error) {
	if len(tallies) < 2 {
		return Contest{}, errors.New("a contest needs two estimators or more")
	}
	target, samples := tallies[0].target, 0
	missing := min(math.Abs(target.MissingError()), MaxError)
	var pairs []pair
	for a, t := range tallies {
		if t.target.Scale != target.Scale || t.truth != target.Truth() {
			return Contest{}, errors.New("the estimators of a contest need one scale and one known truth")
		}
		samples = max(samples, len(t.values))
		for b := a + 1; b < len(tallies); b++ {
			pairs = append(pairs, pair{a: a, b: b, penalty: missing * missing})
		}
	}
	const block = 256 // samples; so few stay in the cache while every pair reads them
	each := make([]losses, len(tallies))
	for from := 0; from < samples; from += block {
		for i, t := range tallies {
			each[i].advance(t, from, from+block)
		}
		for i := range pairs {
			pairs[i].add(each[pairs[i].a].block, each[pairs[i].b].block)
		}
	}
	c := Contest{Duels: make([]Duel, len(pairs))}
	for i := range pairs {
		d := pairs[i].finish()
		d.LogRatioOK = math.Log(tallies[d.A].RMSE().Value) - math.Log(tallies[d.B].RMSE().Value)
		c.Duels[i] = d
	}
	c.sort()
	return c, nil
}

// Renumbered returns the contest with estimator i called numbers[i].
func (c Contest) Renumbered(numbers []int) Contest {
	c = Contest{slices.Clone(c.Order), slices.Clone(c.Duels)}
	for at, i := range c.Order {
		c.Order[at] = numbers[i]
	}
	for at, d := range c.Duels {
		c.Duels[at].A, c.Duels[at].B = numbers[d.A], numbers[d.B]
	}
	return c
}

// Leading returns the leader's duels, the runner-up's first.
func (c Contest) Leading() []Duel { return c.Duels[:max(0, len(c.Order)-1)] }

// Decided reports whether the leader won all its duels.
func (c Contest) Decided() bool {
	return len(c.Duels) > 0 && !slices.ContainsFunc(c.Leading(), func(d Duel) bool { return d.Outcome != Won })
}

// LogRatios returns, by estimator, Duel.LogRatio against the leader. Ratios to
// others would let an erratic estimator decide what the rest's missing estimates cost.
func (c Contest) LogRatios() map[int]float64 {
	ratios := map[int]float64{}
	for _, d := range c.Leading() {
		ratios[d.A], ratios[d.B] = 0, -d.LogRatio.Value
	}
	return ratios
}

// sort sets Order from Duels, and arranges those.
func (c *Contest) sort() {
	views := map[int][]Duel{} // each estimator's duels, as it sees them
	for _, duel := range c.Duels {
		for _, d := range [...]Duel{duel, duel.Swapped()} {
			if views[d.A] == nil {
				c.Order = append(c.Order, d.A)
			}
			views[d.A] = append(views[d.A], d)
		}
	}
	leader := slices.MinFunc(c.Order, func(i, j int) int { return cmp.Compare(weakness(views[i]), weakness(views[j])) })
	// A ratio that is not known is NaN, which compares as the least and so comes last.
	slices.SortStableFunc(views[leader], func(d, e Duel) int { return cmp.Compare(e.LogRatio.Value, d.LogRatio.Value) })
	c.Order[0] = leader
	place := map[int]int{}
	for at, d := range views[leader] {
		c.Order[at+1], place[d.B] = d.B, at+1
	}
	for i, d := range c.Duels {
		if place[d.A] > place[d.B] {
			c.Duels[i] = d.Swapped()
		}
	}
	slices.SortFunc(c.Duels, func(d, e Duel) int {
		return cmp.Or(cmp.Compare(place[d.A], place[e.A]), cmp.Compare(place[d.B], place[e.B]))
	})
}

// weakness is least for the leader: the estimator that won all its duels, or else
// the one whose worst ratio is best. One that never answered does not lead.
func weakness(duels []Duel) float64 {
	worst, answered, wonAll := math.Inf(-1), false, true
	for _, d := range duels {
		if d.LogRatio.Known() {
			worst = max(worst, d.LogRatio.Value)
		}
		answered = answered || d.Shared+d.OnlyA > 0
		wonAll = wonAll && d.Outcome == Won
	}
	switch {
	case wonAll:
		return math.Inf(-1)
	case !answered:
		return math.Inf(1)
	}
	return worst
}
