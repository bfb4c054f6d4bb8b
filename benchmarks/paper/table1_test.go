package paper

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

type moments struct{ bias, variance float64 }

type tableRow struct {
	beta, n, k float64

	// Table 1 of Bertail, Clémençon and Fernández, which prints biases without their sign.
	printedExponential, printedOccupation moments

	// An independent simulation that walked every step of this many paths.
	// benchmarks/speed/peers/table1.c gives its biases again.
	paths                   float64
	exponential, occupation moments
	undefined               float64 // the share of paths without an exponential estimate
}

var table1 = []tableRow{
	{0.5, 1e3, 2, moments{0.22255, 0.11062}, moments{0.07987, 0.01932}, 100000, moments{0.2263, 0.12009}, moments{-0.0828, 0.01958}, 0.2356},
	{0.5, 1e4, 2, moments{0.12246, 0.06032}, moments{0.06697, 0.01317}, 100000, moments{0.1274, 0.05678}, moments{-0.0659, 0.01278}, 0.0778},
	{0.5, 1e5, 3, moments{0.01024, 0.02921}, moments{0.05424, 0.00825}, 100000, moments{0.0185, 0.03163}, moments{-0.0544, 0.00880}, 0.0458},
	{0.5, 1e6, 3, moments{0.00343, 0.01309}, moments{0.04622, 0.00591}, 40000, moments{-0.0006, 0.01350}, moments{-0.0466, 0.00645}, 0.0146},
	{0.7, 1e3, 2, moments{0.2029, 0.12575}, moments{0.13154, 0.0158}, 100000, moments{0.2104, 0.12722}, moments{-0.1336, 0.01589}, 0.0939},
	{0.7, 1e4, 3, moments{0.02885, 0.05673}, moments{0.10598, 0.00969}, 100000, moments{0.0340, 0.05724}, moments{-0.1041, 0.00962}, 0.0403},
	{0.7, 1e5, 3, moments{0.005, 0.0168}, moments{0.08249, 0.00604}, 100000, moments{0.0028, 0.01586}, moments{-0.0843, 0.00627}, 0.0077},
	{0.7, 1e6, 3, moments{0.00476, 0.00389}, moments{0.06961, 0.00411}, 40000, moments{-0.0053, 0.00417}, moments{-0.0705, 0.00440}, 0.0015},
	{0.9, 1e3, 2, moments{0.27182, 0.15869}, moments{0.20158, 0.00966}, 100000, moments{0.2672, 0.14759}, moments{-0.2011, 0.00919}, 0.0387},
	{0.9, 1e4, 3, moments{0.03128, 0.04685}, moments{0.16307, 0.00539}, 100000, moments{0.0331, 0.04881}, moments{-0.1622, 0.00499}, 0.0122},
	{0.9, 1e5, 4, moments{0.02338, 0.01807}, moments{0.13529, 0.00286}, 100000, moments{0.0252, 0.01811}, moments{-0.1358, 0.00298}, 0.0037},
	{0.9, 1e6, 5, moments{0.00704, 0.00606}, moments{0.11502, 0.00177}, 40000, moments{0.0073, 0.00654}, moments{-0.1168, 0.00196}, 0.0011},
}

// printedPaths is the number of paths behind each of the paper's figures.
const printedPaths = 2000

func TestTable1(t *testing.T) {
	t.Parallel()
	// 108 comparisons at this many standard errors give a false alarm for under 5% of seeds.
	const standardErrors = 3.5
	_, all := run(t, "table1.toml", 0)
	for name, rows := range cells(t, all, "", 2*len(table1)) {
		first := rows[0]
		i := slices.IndexFunc(table1, func(r tableRow) bool { return r.beta == first.number("truth") && r.n == first.number("n") })
		if i < 0 || len(rows) != 2000 {
			t.Fatalf("%s, with %d paths, is no cell of the table", name, len(rows))
		}
		want, paths := table1[i], float64(len(rows))
		agree := func(figure string, got, se, want, theirPaths float64) {
			se *= math.Sqrt(1 + paths/theirPaths)
			if !(math.Abs(got-want) <= standardErrors*se) {
				t.Errorf("%s: the %s is %.4f ± %.4f, want %g", name, figure, got, se, want)
			}
		}
		values := estimates(rows)
		defined := float64(len(values))
		printed, simulated := want.printedOccupation, want.occupation
		if first["method"] == "exponential" {
			printed, simulated = want.printedExponential, want.exponential
			if first["estimator_params"] != fmt.Sprint("k=", want.k) {
				t.Errorf("%s: want k = %g", name, want.k)
			}
			agree("undefined share", 1-defined/paths, math.Sqrt(want.undefined*(1-want.undefined)/paths), want.undefined, want.paths)
		} else if defined != paths {
			t.Errorf("%s: only %g estimates", name, defined)
		}
		mean, variance := stat.MeanVariance(values, nil)
		biasError, varianceError := math.Sqrt(variance/defined), math.Sqrt((stat.Moment(4, values, nil)-variance*variance)/defined)
		agree("bias", mean-want.beta, biasError, simulated.bias, want.paths)
		agree("variance", variance, varianceError, simulated.variance, want.paths)
		agree("size of the bias", math.Abs(mean-want.beta), biasError, printed.bias, printedPaths)
		agree("variance", variance, varianceError, printed.variance, printedPaths)
	}
}
