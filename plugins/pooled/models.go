package pooled

import "math"

// The weighing of candidates. These constants and the priors in heavyModels
// were set by simulation; none concerns the value of β.
const (
	trust        = 0.7 // the power of the likelihood; below 1, since no model is exactly true
	binReward    = 1.6 // for each bin that a model explains
	wholeReward  = 5.0 // for explaining them all
	fewestInTail = 5
)

// model is a family of tail laws with its standing before the data are seen.
type model struct {
	name      string
	family    family
	logPrior  float64
	wholeOnly bool // it is a law for the whole sample, fitted from the lowest threshold alone
}

// heavyModels lists the models with a power tail that suit a table.
func heavyModels(t lifeTable) []model {
	models := []model{
		{name: "shifted", family: burr(t, 1, 0, 2), logPrior: -2},
		{name: "square", family: burr(t, 2, 0.5, 1), logPrior: 0},
		{name: "fast", family: burr(t, t.pilot, 0.5, 1), logPrior: -0.5},
		{name: "slow", family: burr(t, t.pilot/4, 0, 0.7), logPrior: -1},
		{name: "blend", family: blend(t, 1.3*t.pilot, 2, 1), logPrior: -1},
	}
	switch {
	case t.span == 0:
		return append(models,
			model{name: "Pareto", family: pareto(t, 0), logPrior: 0},
			model{name: "exact", family: pareto(t, 0), logPrior: 2, wholeOnly: true},
		)
	case t.chain:
		return append(models,
			model{name: "Waring", family: waring(t), logPrior: 2},
			model{name: "Sibuya", family: sibuya(t), logPrior: 7},
			model{name: "cfloor", family: pareto(t, 0.5), logPrior: 3, wholeOnly: true},
			model{name: "cceiling", family: pareto(t, -0.5), logPrior: 9, wholeOnly: true},
		)
	default:
		return append(models,
			model{name: "Waring", family: waring(t), logPrior: 2},
			model{name: "Zeta", family: zeta(t), logPrior: 4, wholeOnly: true},
			model{name: "floor", family: pareto(t, 0.5), logPrior: 2, wholeOnly: true},
			model{name: "ceiling", family: pareto(t, -0.5), logPrior: 2, wholeOnly: true},
		)
	}
}

// candidate is one model fitted from one threshold on.
type candidate struct {
	fit
	model     string
	start     int
	logWeight float64
}

// fitAll fits each model from each threshold that has enough above it.
func fitAll(t lifeTable, models []model) []candidate {
	var candidates []candidate
	work := make([]hazard, len(t.cuts))
	for _, m := range models {
		guess := point{logBeta: math.Log(t.pilot)}
		for start := len(t.bins) - 1; start >= 0; start-- {
			tail := t.bins[start:]
			if start > 0 && (m.wholeOnly || t.ending[start] < fewestInTail || len(tail) < 2) {
				continue
			}
			law := m.family(start)
			if law == nil {
				continue
			}
			f, ok := fitLaw(law, tail, guess, work)
			if !ok {
				continue
			}
			guess = f.point
			logWeight := m.logPrior - trust*f.misfit - f.bendCost + binReward*float64(len(tail))
			// A chain's shortest returns follow rules of their own.
			if start == 0 && !t.chain {
				logWeight += wholeReward
			}
			candidates = append(candidates, candidate{f, m.name, start, logWeight})
		}
	}
	return candidates
}
