package report

import (
	"cmp"
	"slices"

	"github.com/tailbench/tailbench/internal/render/figure"
)

const (
	// longSweep is the fewest values at which a sweep is one estimator in figures, and not as many rivals.
	longSweep   = 4
	maxFeatured = 12
)

// chooseFeatured decides which entries of each cell stand for it in figures,
// and gives each competitor an ink that it keeps in all of them.
func (s *Summary) chooseFeatured() {
	place := make([]int, len(s.competitors))
	for i := range place {
		place[i] = len(place)
	}
	for _, league := range s.leagues {
		for at, standing := range league {
			place[standing.Competitor] = at
		}
	}
	s.inks = make([]figure.Ink, len(s.competitors))
	inks := map[string]figure.Ink{}
	for at := range s.cells {
		c := &s.cells[at]
		better := func(i, j int) int { return cmp.Compare(place[c.who[i]], place[c.who[j]]) }
		for _, w := range c.sweeps() {
			long := len(w.entries) >= longSweep
			for _, i := range w.entries {
				name := s.competitors[c.who[i]].String()
				if long {
					name = w.name
				}
				if _, known := inks[name]; !known {
					inks[name] = figure.Ink(len(inks))
				}
				s.inks[c.who[i]] = inks[name]
			}
			if long { // without a ranking, its middle
				w.entries = []int{slices.MinFunc(append([]int{w.entries[len(w.entries)/2]}, w.entries...), better)}
			}
			c.featured = append(c.featured, w.entries...)
		}
		slices.SortStableFunc(c.featured, better)
		c.featured = c.featured[:min(len(c.featured), maxFeatured)]
		slices.Sort(c.featured)
	}
}

// legend names a competitor in a figure of these cells. One that aims at
// another value than its rivals would otherwise seem to beat them.
func (s *Summary) legend(who int, cells ...cell) string {
	for _, c := range cells {
		if i := slices.Index(c.who, who); i >= 0 && c.Entries[i].Truth != 0 && c.Entries[i].Truth != c.truth() {
			return s.competitors[who].String() + " (aims at min(β, 1))"
		}
	}
	return s.competitors[who].String()
}

// featuredNote tells the reader if figures leave out some entries.
func (s *Summary) featuredNote() []string {
	if !slices.ContainsFunc(s.cells, func(c cell) bool { return len(c.featured) < len(c.Entries) }) {
		return nil
	}
	return []string{"Figures that compare estimators show a long sweep by its best-ranked value, and at most " + count(maxFeatured) +
		" estimators. That value is picked with hindsight, which flatters it. The tables hold every value."}
}
