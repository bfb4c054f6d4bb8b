package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Standing is a competitor's place over all cells.
type Standing struct {
	Competitor int
	// Ratio is the geometric mean of its RMSE over that of the league's first,
	// as Contest.LogRatios charges them. Its error comes from the cells where the two met.
	Ratio Measure
	// PlainRatio is the same for Scores.RMSE, which ignores what is undefined or failed.
	PlainRatio  float64
	Cells, Wins int
}

// Behind reports whether the gap to the league's first is beyond noise.
func (s Standing) Behind() bool {
	gap := math.Log(s.Ratio.Value)
	return gap > rounding && gap > framework.CriticalValue(1-Significance)*s.Ratio.MCSE/s.Ratio.Value
}

// Rank returns leagues, the largest first and each from best to worst.
// Competitors share a league if they met, directly or through others.
// competitors[c][i] numbers entry i of cell c, from 0.
//
// It fits ln RMSE = cell effect + competitor effect to the duels by least
// squares. Where all meet in every cell, that is the geometric mean of the
// ratios; elsewhere it does not reward running only in easy cells.
func Rank(cells []Cell, competitors [][]int) [][]Standing {
	var charged, plain field
	for c, cell := range cells {
		for _, contest := range cell.Contests {
			ratios := contest.LogRatios()
			charged.add(contest, competitors[c], func(d Duel) Measure { return Measure{ratios[d.A] - ratios[d.B], d.LogRatio.MCSE} })
			plain.add(contest, competitors[c], func(d Duel) Measure {
				return Measure{Value: math.Log(cell.Scores[d.A].RMSE.Value) - math.Log(cell.Scores[d.B].RMSE.Value)}
			})
		}
	}
	plain.fitLeagues()
	var leagues [][]Standing
	for _, members := range charged.fitLeagues() {
		league := charged.standings(members)
		first := plain[league[0].Competitor]
		for i := range league {
			if c := plain[league[i].Competitor]; c.league != 0 && c.league == first.league {
				league[i].PlainRatio = math.Exp(c.effect - first.effect)
			}
		}
		leagues = append(leagues, league)
	}
	slices.SortStableFunc(leagues, func(a, b []Standing) int { return cmp.Compare(len(b), len(a)) })
	return leagues
}

type field []competitor

type competitor struct {
	meetings    []meeting
	cells, wins int
	league      int // from 1, once fitted
	effect      float64
}

// meeting sums the duels with one rival.
type meeting struct {
	rival            int
	weight, logRatio float64 // the latter is weighted
	duels, variance  float64
}

func (f *field) add(contest Contest, competitors []int, logRatio func(Duel) Measure) {
	*f = append(*f, make(field, max(0, slices.Max(competitors)+1-len(*f)))...)
	weight := 1 / float64(len(contest.Order))
	counted := map[int]bool{}
	for _, duel := range contest.Duels {
		if duel.LogRatio = logRatio(duel); !duel.LogRatio.Known() {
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

// fitLeagues returns the members of each league, and sets their effects.
func (f field) fitLeagues() (leagues [][]int) {
	for first := range f {
		if f[first].league != 0 || len(f[first].meetings) == 0 {
			continue
		}
		members := []int{first}
		f[first].league = len(leagues) + 1
		for at := 0; at < len(members); at++ {
			for _, m := range f[members[at]].meetings {
				if f[m.rival].league == 0 {
					f[m.rival].league = f[first].league
					members = append(members, m.rival)
				}
			}
		}
		f.fit(members[1:]) // the first keeps the effect 0
		leagues = append(leagues, members)
	}
	return leagues
}

// fit solves the normal equations, which are sparse, by conjugate gradients.
func (f field) fit(members []int) {
	residual, direction, image := make([]float64, len(f)), make([]float64, len(f)), make([]float64, len(f))
	var size float64
	for _, i := range members {
		for _, m := range f[i].meetings {
			residual[i] += m.logRatio
		}
		direction[i] = residual[i]
		size += residual[i] * residual[i]
	}
	for enough := 1e-26 * size; size > enough; {
		var curvature, next float64
		for _, i := range members {
			image[i] = 0
			for _, m := range f[i].meetings {
				image[i] += m.weight * (direction[i] - direction[m.rival])
			}
			curvature += direction[i] * image[i]
		}
		for _, i := range members {
			f[i].effect += size / curvature * direction[i]
			residual[i] -= size / curvature * image[i]
			next += residual[i] * residual[i]
		}
		for _, i := range members {
			direction[i] = residual[i] + next/size*direction[i]
		}
		size = next
	}
}

func (f field) standings(members []int) []Standing {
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
		league[at] = Standing{Competitor: i, Ratio: ratio, PlainRatio: math.NaN(), Cells: f[i].cells, Wins: f[i].wins}
	}
	return league
}
