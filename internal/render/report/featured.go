package report

import (
	"cmp"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/scoring"
)

// maxFeatured is the most estimators that one figure compares.
const maxFeatured = 12

// chooseFeatured decides which methods of each cell stand for it in figures,
// and gives each method an ink that it keeps in all of them.
func (s *Summary) chooseFeatured() {
	place := slices.Repeat([]int{len(s.Methods)}, len(s.Methods))
	for _, league := range s.leagues {
		for at, standing := range league {
			place[standing.Estimator] = at
		}
	}
	order := scoring.Indices(len(s.Methods))
	if len(order) > maxFeatured { // those that are drawn most get the inks that differ most
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(place[i], place[j]) })
	}
	s.inks = make([]figure.Ink, len(order))
	for ink, method := range order {
		s.inks[method] = figure.Ink(ink)
	}
	for at := range s.cells {
		c := &s.cells[at]
		c.featured = slices.SortedStableFunc(slices.Values(c.Methods.Entries), func(i, j int) int {
			return cmp.Compare(place[c.Methods.Who[i]], place[c.Methods.Who[j]])
		})
		c.featured = c.featured[:min(len(c.featured), maxFeatured)]
		slices.Sort(c.featured)
	}
}

func (s *Summary) ink(c cell, entry int) figure.Ink { return s.inks[c.Methods.Who[entry]] }

// legend names a method in a figure of these cells. One that aims at
// another value than its rivals would otherwise seem to beat them.
func (s *Summary) legend(method int, cells ...cell) string {
	for _, c := range cells {
		if i, found := c.Methods.Find(method); found && c.aim(i) != "" {
			return s.methodName(method) + c.aim(i)
		}
	}
	return s.methodName(method)
}

func (c cell) aim(entry int) string {
	if truth := c.Entries[entry].Truth; truth != 0 && truth != c.Beta() {
		return " (aims at min(β, 1))"
	}
	return ""
}

func gappy(s *scoring.Scored) bool { return scoring.OftenMissing(s.OK, s.Replicates()) }

// featuredCaption explains what a figure of the cells' featured entries marks or leaves out.
func (s *Summary) featuredCaption(cells ...cell) (caption string) {
	var hollow, tuned, middle, fewer bool
	for _, c := range cells {
		fewer = fewer || len(c.featured) < len(c.Methods.Entries)
		for _, i := range c.featured {
			hollow = hollow || gappy(&c.Scores[i])
			if s.Methods[c.Methods.Who[i]].Tuned != "" {
				tuned, middle = tuned || c.Beta() != 0, middle || c.Beta() == 0
			}
		}
	}
	if hollow {
		caption += " " + hollowCaption()
	}
	if tuned {
		caption += " A sweep is shown at its best value for each law and n, chosen with hindsight."
	}
	if middle {
		caption += " Without a true β, a sweep is shown at its middle value."
	}
	if fewer {
		caption += " Only the " + count(maxFeatured) + " best-ranked estimators are drawn."
	}
	return caption
}

// hindsightCaption is for whatever shows every method of the study.
func (s *Summary) hindsightCaption() string {
	if slices.ContainsFunc(s.Methods, func(m scoring.Competitor) bool { return m.Tuned != "" && !m.Middle }) {
		return " The best value of a sweep is chosen with hindsight."
	}
	return ""
}

func hollowCaption() string {
	return "A hollow marker leaves out more than " + percent(score.MaxUnanswered) + " of the replicates, as undefined or failed."
}
