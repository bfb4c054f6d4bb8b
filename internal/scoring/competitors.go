package scoring

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/record"
)

// Competitor is an estimator as it is followed across cells: a label and the
// parameters that tell its entries in one cell apart. Other parameters may
// differ from cell to cell.
type Competitor struct {
	Label  string
	Params record.Settings
	// Tuned names the swept parameters, joined by commas, that take their best
	// value in each cell. That value is chosen with hindsight, from the truth.
	Tuned string
	// Middle is set where no truth tells which value is best, and the middle one stands for the sweep.
	Middle bool
}

// roster numbers competitors in the order in which they appear.
type roster struct {
	all     []Competitor
	numbers map[identity]int
}

type identity struct {
	label, params, tuned string
	middle               bool
}

func (c Competitor) key() identity { return identity{c.Label, c.Params.String(), c.Tuned, c.Middle} }

func (r *roster) number(competitors []Competitor) []int {
	if r.numbers == nil {
		r.numbers = map[identity]int{}
	}
	numbers := make([]int, len(competitors))
	for i, c := range competitors {
		if _, known := r.numbers[c.key()]; !known {
			r.numbers[c.key()], r.all = len(r.all), append(r.all, c)
		}
		numbers[i] = r.numbers[c.key()]
	}
	return numbers
}

// entrantsOf returns a competitor of its own for each entry.
func entrantsOf(cell record.Cell) []Competitor {
	entrants := make([]Competitor, len(cell.Entries))
	for i, entry := range cell.Entries {
		entrants[i] = Competitor{Label: entry.Label, Params: Swept(entry.Params)}
	}
	// Entries that share a label without a sweep differ in some other parameter.
	for _, alike := range GroupBy(Indices(len(entrants)), func(i int) identity { return entrants[i].key() }) {
		for _, i := range alike {
			if len(alike) > 1 {
				entrants[i].Params = cell.Entries[i].Params
			}
		}
	}
	return entrants
}

// methodsOf returns, by entry, one competitor for all that differ only in swept
// numbers. A word, such as k=auto, makes a method of its own.
func methodsOf(cell record.Cell) []Competitor {
	methods := make([]Competitor, len(cell.Entries))
	for i, entry := range cell.Entries {
		var tuned []string
		for _, p := range entry.Params {
			if p.Swept && !math.IsNaN(NumberOf(entry.Params, p.Key)) {
				tuned = append(tuned, p.Key)
			}
		}
		rest := slices.DeleteFunc(slices.Clone(entry.Params), func(p record.Setting) bool { return slices.Contains(tuned, p.Key) })
		methods[i] = Competitor{entry.Label, rest, strings.Join(tuned, ", "), entry.Truth == 0}
	}
	entrants := entrantsOf(cell)
	sweeps := GroupBy(Indices(len(methods)), func(i int) identity { return methods[i].key() })
	// As among entrants, fixed parameters are named only where they tell sweeps apart.
	brief := func(sweep []int) Competitor {
		m := methods[sweep[0]]
		return Competitor{m.Label, Swept(m.Params), m.Tuned, m.Middle}
	}
	for _, alike := range GroupBy(sweeps, func(sweep []int) identity { return brief(sweep).key() }) {
		for _, sweep := range alike {
			method := methods[sweep[0]]
			if len(sweep) == 1 {
				method = entrants[sweep[0]]
			} else if len(alike) == 1 {
				method = brief(sweep)
			}
			for _, i := range sweep {
				methods[i] = method
			}
		}
	}
	return methods
}

// Swept returns the parameters that the scenario file gave several values.
func Swept(params record.Settings) record.Settings {
	return slices.DeleteFunc(slices.Clone(params), func(s record.Setting) bool { return !s.Swept })
}

// NumberOf returns NaN unless the parameter is set to a number.
func NumberOf(params record.Settings, key string) float64 {
	for _, p := range params {
		if p.Key != key {
			continue
		}
		if x, err := strconv.ParseFloat(p.Value, 64); err == nil && !math.IsInf(x, 0) {
			return x
		}
	}
	return math.NaN()
}
