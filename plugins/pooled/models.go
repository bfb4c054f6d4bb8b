package pooled

import "math"

const fewestInTail = 5

// model is a family of tail laws with its standing before the data are seen.
type model struct {
	name     string
	family   family
	logPrior float64
	whole    bool // it is a law for the whole sample, so it starts at the lowest threshold only
}

// modelsFor lists the models that suit a table. The priors were set by
// simulation; none concerns the value of β.
func modelsFor(t lifeTable, chain bool) []model {
	models := []model{
		{"shifted", burr(t, 1, 0, 2), 0, false},
		{"square", burr(t, 2, 0.5, 1), 0, false},
		{"fast", burr(t, t.pilot, 0.5, 1), -1, false},
		{"slow", burr(t, t.pilot/4, 0, 0.7), -1, false},
	}
	if t.span == 0 {
		return append(models, model{"pareto", pareto(t, 0), 2, false}, model{"pareto0", pareto(t, 0), 3, true})
	}
	models = append(models,
		model{"waring", waring(t), 2, false},
		model{"floor", pareto(t, 0.5), 2, true},
		model{"ceiling", pareto(t, -0.5), 3, true},
	)
	if chain {
		return append(models, model{"sibuya", sibuya(t), 5, false})
	}
	return append(models, model{"zeta", zeta(t), 3, true})
}

// candidate is one model fitted from one threshold on.
type candidate struct {
	fit
	model     string
	start     int
	logWeight float64
}

const (
	trust       = 0.75 // the power of the likelihood; below 1, as no model is exactly true
	binReward   = 1.5  // for each bin that a model explains
	wholeReward = 4.0  // for explaining them all
)

// fitAll fits each model from each threshold with enough observations above it.
func fitAll(t lifeTable, models []model) []candidate {
	var candidates []candidate
	work := make([]hazard, len(t.cuts))
	for _, m := range models {
		guess := point{logBeta: math.Log(t.pilot)}
		for start := len(t.bins) - 1; start >= 0; start-- {
			bins := t.bins[start:]
			if start > 0 && (m.whole || t.ending[start] < fewestInTail || len(bins) < 2) {
				continue
			}
			law := m.family(start)
			if law == nil {
				continue
			}
			f, ok := fitLaw(law, bins, guess, work)
			if !ok {
				continue
			}
			guess = f.point
			logWeight := m.logPrior - trust*f.misfit - f.bendCost + binReward*float64(len(bins))
			if start == 0 {
				logWeight += wholeReward
			}
			candidates = append(candidates, candidate{f, m.name, start, logWeight})
		}
	}
	return candidates
}
