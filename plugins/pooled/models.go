package pooled

import "math"

// The weighing of candidates. These constants and the priors in heavyModels
// were set by simulation; none concerns the value of β.
const (
	trust        = 0.75 // the power of the likelihood; below 1, since no model is exactly true
	binReward    = 1.6  // for each bin that a model explains
	wholeReward  = 5.0  // for explaining them all
	fewestInTail = 5
)

// model is a family of tail laws with its standing before the data are seen.
type model struct {
	family    family
	logPrior  float64
	wholeOnly bool // it is a law for the whole sample, fitted from the lowest threshold alone
}

// heavyModels lists the models with a power tail that suit a table.
func heavyModels(t lifeTable) []model {
	flatter := normal{0.5, 1}
	models := []model{
		{family: burr(t, rounded, 1, normal{0, 2}), logPrior: -2.5},
		{family: burr(t, roundedUp, 2, flatter), logPrior: 0.5},
		{family: burr(t, roundedUp, 3.5, flatter), logPrior: -0.5},
		{family: burr(t, roundedUp, t.pilot, flatter), logPrior: -0.5},
		{family: burr(t, roundedUp, t.pilot/4, normal{0, 0.7}), logPrior: -3},
		{family: blend(t, 1.3*t.pilot, normal{2, 1}), logPrior: -1.5},
	}
	if t.span == 0 {
		return append(models,
			model{family: pareto(t, rounded), logPrior: 0},
			model{family: pareto(t, rounded), logPrior: 2, wholeOnly: true},
		)
	}
	models = append(models,
		model{family: waring(t), logPrior: 0},
		model{family: burr(t, roundedDown, 2, flatter), logPrior: -3},
	)
	if t.chain {
		return append(models,
			model{family: sibuya(t, 0), logPrior: 4},
			model{family: sibuya(t, 0.5), logPrior: 4},
			model{family: pareto(t, roundedDown), logPrior: 1, wholeOnly: true},
			model{family: pareto(t, roundedUp), logPrior: 8, wholeOnly: true},
		)
	}
	return append(models,
		model{family: zeta(t), logPrior: 0.5, wholeOnly: true},
		model{family: pareto(t, roundedDown), logPrior: -2, wholeOnly: true},
		model{family: pareto(t, roundedUp), logPrior: -2, wholeOnly: true},
	)
}

// candidate is one model fitted from one threshold on.
type candidate struct {
	fit
	start     int
	logWeight float64
}

// fitAll fits each model from each threshold up to cuts[highest] that has enough above it.
func fitAll(t lifeTable, models []model, highest int) []candidate {
	candidates := make([]candidate, 0, len(models)*(highest+1))
	work := make([]hazard, len(t.cuts))
	for _, m := range models {
		guess := point{logBeta: math.Log(t.pilot)}
		for start := min(highest, len(t.bins)-1); start >= 0; start-- {
			tail := t.bins[start:]
			if start > 0 && (m.wholeOnly || !t.mayStartAt(start)) {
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
			candidates = append(candidates, candidate{f, start, logWeight})
		}
	}
	return candidates
}

// mayStartAt reports whether enough lies above a threshold. A chain may set
// aside its shortest returns however few are left.
func (t lifeTable) mayStartAt(start int) bool {
	fewest := int64(fewestInTail)
	if t.chain && start == 1 && t.cuts[1] < 3*t.span {
		fewest = 1
	}
	return t.ending[start] >= fewest && len(t.bins)-start >= 2
}

// rewardWhole favours the candidates that explain a sample from its lowest
// value on. A chain's shortest returns follow rules of their own.
func rewardWhole(t lifeTable, candidates []candidate) {
	for i, c := range candidates {
		if c.start == 0 && !t.chain {
			candidates[i].logWeight += wholeReward
		}
	}
}
