package paper

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/internal/testenv"
)

// The reference is an independent simulation of the table, step by step, with
// 40,000 to 100,000 paths a cell.
func TestTable1(t *testing.T) {
	// Sixty comparisons at this many standard errors give a false alarm for 3% of seeds.
	const standardErrors = 3.5
	reference := readCSV(t, testenv.Shared(t, "reference/bessel-table.csv"))
	for name, rows := range cells(t, run(t, "table1.toml"), "", 2*len(reference)) {
		first := rows[0]
		i := slices.IndexFunc(reference, func(r row) bool {
			return r.number("beta") == first.number("truth") && r.number("n") == first.number("n")
		})
		if i < 0 || len(rows) != 2000 {
			t.Fatalf("%s, with %d paths, is no cell of the table", name, len(rows))
		}
		want, paths := reference[i], float64(len(rows))
		agree := func(column string, got, se float64) {
			se *= math.Sqrt(1 + paths/want.number("paths"))
			z := (got - want.number(column)) / se
			t.Logf("%s: %s %.4f, z = %.1f", name, column, got, z)
			if !(math.Abs(z) <= standardErrors) {
				t.Errorf("%s: %s is %.4f ± %.4f, want %s", name, column, got, se, want[column])
			}
		}
		values := estimates(rows)
		defined, column := float64(len(values)), first["method"][:3]
		mean, variance := stat.MeanVariance(values, nil)
		agree(column+"_bias", mean-first.number("truth"), math.Sqrt(variance/defined))
		agree(column+"_variance", variance, math.Sqrt((stat.Moment(4, values, nil)-variance*variance)/defined))
		if first["method"] == "occupation" {
			if defined != paths {
				t.Errorf("%s: only %g estimates", name, defined)
			}
			continue
		}
		if first["estimator_params"] != "k="+want["k"] {
			t.Errorf("%s: want k = %s", name, want["k"])
		}
		share := want.number("exp_undefined_share")
		agree("exp_undefined_share", 1-defined/paths, math.Sqrt(share*(1-share)/paths))
	}
}
