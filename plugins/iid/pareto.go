package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Pareto is U^(−1/β) for a uniform U, rounded down to a number of decimals.
type Pareto struct {
	Beta   float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Digits int     `param:"digits" default:"0" range:"[0,15]" help:"decimals kept when rounding down"`

	law *draw.Law // of S in units of its last decimal
}

// Describe implements [framework.Source].
func (*Pareto) Describe() framework.SourceInfo {
	return describe("pareto", "Pareto law, rounded down to whole numbers or to a number of decimals")
}

// Plan implements [framework.Source].
func (s *Pareto) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.inUnits(), n) }

// Draw implements [framework.Source].
func (s *Pareto) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	drawn, err := drawFrom(s.inUnits(), req)
	if err != nil || s.Digits == 0 {
		return drawn, err
	}
	// Beyond 2^52 units, neighbours can round to one value.
	table, scale, rows := &drawn.Sample, math.Pow10(s.Digits), 0
	for i, units := range table.Values {
		if value := units / scale; rows > 0 && value == table.Values[rows-1] {
			table.Counts[rows-1] += table.Counts[i]
		} else {
			table.Values[rows], table.Counts[rows] = value, table.Counts[i]
			rows++
		}
	}
	table.Values, table.Counts = table.Values[:rows], table.Counts[:rows]
	return drawn, nil
}

// Survival returns P(S > x).
func (s *Pareto) Survival(x float64) float64 {
	scale := math.Pow10(s.Digits)
	if x*scale >= 1<<53 {
		return decay(x, s.Beta)
	}
	units := math.Round(x * scale) // rounding down would misread 1.15·100 = 114.99…
	if units/scale > x {
		units--
	}
	return decay(max(1, (units+1)/scale), s.Beta)
}

func (s *Pareto) inUnits() *draw.Law {
	if s.law == nil {
		scale := math.Pow10(s.Digits)
		s.law = draw.NewLaw(scale, func(units float64) float64 { return decay((units+1)/scale, s.Beta) })
	}
	return s.law
}
