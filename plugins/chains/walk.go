package chains

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// walk simulates a chain step by step. It is the plain method, against which
// the drawing of return times is tested.
func walk(m model, req framework.DrawRequest, countsReturns bool) (framework.Drawn, error) {
	f := m.facts()
	steps, returns := req.N, int64(math.MaxInt64)
	if countsReturns {
		steps, returns = f.maxSteps, req.N
	}
	times, path := newList(req, framework.VisitTimes), newList(req, framework.Path)
	if path.needed && req.N >= path.limit {
		return framework.Drawn{}, draw.TooLongToList("path")
	}
	var (
		gaps         draw.Tally
		picture      = trajectory{stride: 1}
		x            float64
		t, lastVisit int64
	)
	times.add(0)
	for {
		if !path.add(x) {
			return framework.Drawn{}, draw.TooLongToList("path")
		}
		if req.Diagnose {
			picture.add(t, x)
		}
		if t >= steps || gaps.N() >= returns {
			break
		}
		if t, x = t+1, m.step(req.Rand, x); x <= f.atomTop {
			gaps.Add(float64(t-lastVisit), 1)
			if lastVisit = t; !times.add(float64(t)) {
				return framework.Drawn{}, draw.TooLongToList("visit times")
			}
		}
	}
	if countsReturns && gaps.N() < returns {
		return framework.Drawn{}, fmt.Errorf(`the chain made %d of its %d returns within the limit of %d steps for simulate = "steps"; use simulate = "returns"`, gaps.N(), returns, steps)
	}
	if x > math.MaxFloat64 { // the chain never comes back from there, so the table is sound
		if path.needed {
			return framework.Drawn{}, draw.ErrOverflow
		}
		path.entries = nil
	}
	sample := gaps.Table()
	sample.Chain = &framework.Chain{Horizon: float64(t), Visits: gaps.N() + 1, Censored: float64(t - lastVisit), Times: times.entries, Path: path.entries}
	drawn := framework.Drawn{Sample: sample}
	if req.Diagnose {
		drawn.Diagnostics = []framework.Diagnostic{picture.diagnostic()}
	}
	return drawn, nil
}

// list collects visit times or states, and gives up beyond its limit.
type list struct {
	entries []float64
	limit   int64 // 0 when nothing is collected
	needed  bool
}

func newList(req framework.DrawRequest, trait framework.Traits) list {
	return list{limit: draw.ListLimit(req, trait), needed: req.Need.Has(trait)}
}

// add reports false if the list is needed but too long.
func (l *list) add(entry float64) bool {
	if int64(len(l.entries)) < l.limit {
		l.entries = append(l.entries, entry)
		return true
	}
	l.entries, l.limit = nil, 0
	return !l.needed
}
