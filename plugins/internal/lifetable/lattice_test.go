package lifetable

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func tabulate(values ...float64) framework.Sample { return framework.Tabulate(slices.Clone(values)) }

func TestFindLattice(t *testing.T) {
	for _, c := range []struct {
		name   string
		values []float64
		span   float64
	}{
		{"whole", []float64{1, 2, 5, 90}, 1},
		{"even", []float64{2, 6, 10, 400}, 2},
		{"no neighbours", []float64{6, 12, 21, 300}, 3},
		{"odd", []float64{3, 5, 7, 11, 17, 101}, 2},
		{"tenths", []float64{1, 1.1, 1.3, 2.7, 1e9 + 0.1}, 0.1},
		{"thirds in six digits", []float64{0.333333, 0.666667, 1, 2.33333, 8.66667}, 1.0 / 3},
		{"offset", []float64{math.Pi, math.Pi + 1, math.Pi + 3, math.Pi + 50}, 1},
		{"a tie is evidence", []float64{2, 2}, 2},
		{"one value is none", []float64{300}, 1},
		{"nor are a few gaps", []float64{3, 7, 11}, 1},
		{"sparse whole numbers", []float64{1009, 5003, 70001}, 1},
		{"continuous", []float64{1.0391, math.Sqrt2, math.E, math.Pi, 7.77312}, 0},
	} {
		trial.Near(t, c.name, findLattice(tabulate(c.values...)).span, c.span, 1e-6)
	}
}
