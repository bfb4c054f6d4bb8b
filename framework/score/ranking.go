package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Standing is an estimator's place over all contests.
type Standing struct {
	Estimator int // its number in the contests
	// Ratio is the geometric mean of its RMSE over that of the league's first, with
	// missing estimates counted as in [Duel]. Its error comes from the contests where the two met.
	Ratio Measure
	// RatioOK is the same for Scores.RMSE, which leaves missing estimates out.
	RatioOK        float64
	Contests, Wins int
}

// Behind reports whether the gap to the league's first is beyond noise.
func (s Standing) Behind() bool {
	gap := math.Log(s.Ratio.Value)
	return gap > rounding && gap > framework.CriticalValue(1-Significance)*s.Ratio.MCSE/s.Ratio.Value
}

// Rank returns leagues, the largest first and each from best to worst.
// Estimators share a league if they met, directly or through others. Each must
// have the same number in all contests; see [Contest.Renumbered]. One that
// never gave an estimate is not ranked.
//
// It fits ln RMSE = contest effect + estimator effect to the duels by least
// squares. Where all meet in every contest, that is the geometric mean of the
// ratios; elsewhere it does not reward entering only easy ones.
func Rank(contests []Contest) [][]Standing {
	answered, size := map[int]bool{}, 0
	for _, contest := range contests {
		for _, d := range contest.Duels {
			answered[d.A] = answered[d.A] || d.Shared+d.OnlyA > 0
			answered[d.B] = answered[d.B] || d.Shared+d.OnlyB > 0
			size = max(size, d.A+1, d.B+1)
		}
	}
	all, ok := make(field, size), make(field, size)
	for _, contest := range contests {
		ratios := contest.LogRatios()
		all.add(contest, answered, func(d Duel) Measure { return Measure{ratios[d.A] - ratios[d.B], d.LogRatio.MCSE} })
		ok.add(contest, answered, func(d Duel) Measure { return Measure{Value: d.LogRatioOK} })
	}
	ok.fitLeagues()
	var leagues [][]Standing
	for _, members := range all.fitLeagues() {
		league := all.standings(members)
		first := ok[league[0].Estimator]
		for i := range league {
			if c := ok[league[i].Estimator]; c.league != 0 && c.league == first.league {
				league[i].RatioOK = math.Exp(c.effect - first.effect)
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

func (f field) add(contest Contest, ranked map[int]bool, logRatio func(Duel) Measure) {
	entrants := slices.DeleteFunc(slices.Clone(contest.Order), func(i int) bool { return !ranked[i] })
	weight := 1 / float64(len(entrants))
	counted := map[int]bool{}
	for _, duel := range contest.Duels {
		if duel.LogRatio = logRatio(duel); !duel.LogRatio.Known() {
			continue
		}
		for _, d := range [...]Duel{duel, duel.Swapped()} {
			c := &f[d.A]
			if ranked[d.A] && !counted[d.A] {
				counted[d.A] = true
				c.cells++
			}
			if !ranked[d.A] || !ranked[d.B] {
				continue
			}
			m := c.meetingWith(d.B)
			m.weight += weight
			m.logRatio += weight * d.LogRatio.Value
			m.duels++
			m.variance += d.LogRatio.MCSE * d.LogRatio.MCSE
		}
	}
	if contest.Decided() {
		f[contest.Order[0]].wins++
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
		if f[first].league != 0 || f[first].cells == 0 {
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
	// Exact arithmetic would need a step for each member. Rounding adds some, and
	// may keep the last digits from ever settling.
	enough := 1e-26 * size
	for steps := 100 + 10*len(members); size > enough && steps > 0; steps-- {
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
	// Rounding lets equals keep the order of their numbers.
	slices.SortFunc(members, func(i, j int) int {
		return cmp.Or(cmp.Compare(math.Round(1e9*(f[i].effect-f[j].effect)), 0), cmp.Compare(i, j))
	})
	league := make([]Standing, len(members))
	for at, i := range members {
		ratio := Measure{math.Exp(f[i].effect - f[members[0]].effect), math.NaN()}
		if m := f[i].meetingWith(members[0]); m.duels > 0 {
			ratio.MCSE = ratio.Value * math.Sqrt(m.variance) / m.duels
		}
		league[at] = Standing{Estimator: i, Ratio: ratio, RatioOK: math.NaN(), Contests: f[i].cells, Wins: f[i].wins}
	}
	return league
}
