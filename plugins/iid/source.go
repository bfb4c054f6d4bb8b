package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

func describe(name, help string) framework.SourceInfo {
	return framework.SourceInfo{Name: name, Version: "1", Help: help}
}

func plan(beta float64, law *draw.Law, n int64) (framework.Plan, error) {
	return framework.Plan{Beta: beta}, law.CheckSize(n)
}

func drawFrom(law *draw.Law, req framework.DrawRequest) (framework.Drawn, error) {
	table, err := law.Table(req.Rand, req.N)
	return framework.Drawn{Sample: table}, err
}

// lazyLaw keeps a source's law, and with it the tables of the first draw.
type lazyLaw struct{ law *draw.Law }

// surviver is a law on 1, 2, ….
type surviver interface{ Survival(x float64) float64 }

func (l *lazyLaw) of(s surviver) *draw.Law {
	if l.law == nil {
		l.law = draw.NewLaw(1, s.Survival)
	}
	return l.law
}

// wholePart returns the j ≥ 0 with P(S > x) = P(S > j), for S on 1, 2, ….
func wholePart(x float64) float64 { return max(0, math.Floor(x)) }

// decay returns x^−β, in half the time of math.Pow.
func decay(x, beta float64) float64 { return math.Exp(-beta * math.Log(x)) }
