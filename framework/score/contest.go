package score

import (
	"cmp"
	"math"
	"slices"
)

// Contest is the duels among the entries of a cell that aim at the same value.
type Contest struct {
	Order []int  // indices of entries: the leader, then the others by their ratio to it
	Duels []Duel // of every pair, in that order: first come the leader's
}

// Leading returns the leader's duels, the runner-up's first.
func (c Contest) Leading() []Duel { return c.Duels[:len(c.Order)-1] }

// Decided reports whether the leader won all its duels.
func (c Contest) Decided() bool {
	return !slices.ContainsFunc(c.Leading(), func(d Duel) bool { return d.Verdict != Won })
}

// LogRatios returns, by entry, Duel.LogRatio against the leader. Ratios to
// others would let an erratic estimator decide what the rest are charged.
func (c Contest) LogRatios() map[int]float64 {
	ratios := map[int]float64{c.Order[0]: 0}
	for _, d := range c.Leading() {
		ratios[d.B] = -d.LogRatio.Value
	}
	return ratios
}

// sort sets Order from Duels, and arranges those.
func (c *Contest) sort() {
	views := map[int][]Duel{} // each entry's duels, as it sees them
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

// weakness is least for the leader: the entry that won all its duels, or else
// the one whose worst ratio is best. One that never answered does not lead.
func weakness(duels []Duel) float64 {
	worst, answered, wonAll := math.Inf(-1), false, true
	for _, d := range duels {
		if d.LogRatio.Known() {
			worst = max(worst, d.LogRatio.Value)
		}
		answered = answered || d.Shared+d.OnlyA > 0
		wonAll = wonAll && d.Verdict == Won
	}
	switch {
	case wonAll:
		return math.Inf(-1)
	case !answered:
		return math.Inf(1)
	}
	return worst
}
