package score

import (
	"cmp"
	"math"
	"slices"
)

// Standing is a competitor's place over all cells.
type Standing struct {
	Competitor int
	// Ratio is the geometric mean of its RMSE over that of the league's first.
	// Its error comes from the cells where the two met.
	Ratio       Measure
	Cells, Wins int
}

// Rank returns leagues, the largest first and each from best to worst.
// Competitors share a league if they met, directly or through others.
// competitors[c][i] numbers entry i of cell c, from 0.
//
// It fits ln RMSE = cell effect + competitor effect to the duels by least
// squares. Where all meet in every cell, that is the geometric mean of the
// ratios; elsewhere it does not reward running only in easy cells.
func Rank(cells []Cell, competitors [][]int) [][]Standing {
	var field field
	for c, cell := range cells {
		for _, contest := range cell.Contests {
			field.add(contest, competitors[c])
		}
	}
	var leagues [][]Standing
	placed := make([]bool, len(field))
	for i := range field {
		if !placed[i] && len(field[i].meetings) > 0 {
			leagues = append(leagues, field.standings(field.league(i, placed)))
		}
	}
	slices.SortStableFunc(leagues, func(a, b []Standing) int { return cmp.Compare(len(b), len(a)) })
	return leagues
}

type field []competitor

type competitor struct {
	meetings    []meeting
	cells, wins int
	effect      float64
}

// meeting sums the duels with one rival.
type meeting struct {
	rival            int
	weight, logRatio float64 // the latter is weighted
	duels, variance  float64
}

func (f *field) add(contest Contest, competitors []int) {
	*f = append(*f, make(field, max(0, slices.Max(competitors)+1-len(*f)))...)
	weight := 1 / float64(len(contest.Order))
	counted := map[int]bool{}
	for _, duel := range contest.Duels {
		if !duel.LogRatio.Known() {
			continue
		}
		for _, d := range [...]Duel{duel, duel.Swapped()} {
			c, rival := &(*f)[competitors[d.A]], competitors[d.B]
			if !counted[d.A] {
				counted[d.A] = true
				c.cells++
			}
			m := c.meetingWith(rival)
			m.weight += weight
			m.logRatio += weight * d.LogRatio.Value
			m.duels++
			m.variance += d.LogRatio.MCSE * d.LogRatio.MCSE
		}
	}
	if contest.Decided() {
		(*f)[competitors[contest.Order[0]]].wins++
	}
}

func (c *competitor) meetingWith(rival int) *meeting {
	at, found := slices.BinarySearchFunc(c.meetings, rival, func(m meeting, rival int) int { return cmp.Compare(m.rival, rival) })
	if !found {
		c.meetings = slices.Insert(c.meetings, at, meeting{rival: rival})
	}
	return &c.meetings[at]
}

// league returns all who are connected to first, and marks them as placed.
func (f field) league(first int, placed []bool) []int {
	members := []int{first}
	placed[first] = true
	for at := 0; at < len(members); at++ {
		for _, m := range f[members[at]].meetings {
			if !placed[m.rival] {
				placed[m.rival] = true
				members = append(members, m.rival)
			}
		}
	}
	return members
}

// fit solves the normal equations by Gauss-Seidel sweeps, which converge on a connected graph.
func (f field) fit(members []int) {
	for change := math.Inf(1); change > 1e-12; {
		change = 0
		for _, i := range members {
			var sum, weight float64
			for _, m := range f[i].meetings {
				sum += m.weight*f[m.rival].effect + m.logRatio
				weight += m.weight
			}
			change = max(change, math.Abs(sum/weight-f[i].effect)/max(1, math.Abs(sum/weight)))
			f[i].effect = sum / weight
		}
	}
}

func (f field) standings(members []int) []Standing {
	f.fit(members)
	// Rounding lets equals keep the order of the scenario file.
	slices.SortFunc(members, func(i, j int) int {
		return cmp.Or(cmp.Compare(math.Round(1e9*(f[i].effect-f[j].effect)), 0), cmp.Compare(i, j))
	})
	league := make([]Standing, len(members))
	for at, i := range members {
		ratio := Measure{math.Exp(f[i].effect - f[members[0]].effect), math.NaN()}
		if m := f[i].meetingWith(members[0]); m.duels > 0 {
			ratio.MCSE = ratio.Value * math.Sqrt(m.variance) / m.duels
		}
		league[at] = Standing{Competitor: i, Ratio: ratio, Cells: f[i].cells, Wins: f[i].wins}
	}
	return league
}
