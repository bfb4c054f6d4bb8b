package paper

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/mittagleffler"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/exponential"
)

const level = 0.95

func TestTheorems(t *testing.T) {
	t.Parallel()
	_, rows := run(t, "theorems.toml", 0)
	for _, theorem := range []struct {
		prefix string
		cells  int
		check  func(*testing.T, []row)
	}{
		{"normal", 13, checkNormal},
		{"biased", 1, checkNormalAboutItsLimit},
		{"covers", 2, checkCoverageAlone},
		{"bound", 4, checkBound},
		{"chain bound", 1, checkChainBound},
		{"mittag-leffler", 3, checkMittagLeffler},
	} {
		for name, cell := range cells(t, rows, theorem.prefix, theorem.cells) {
			t.Run(name, func(t *testing.T) { theorem.check(t, cell) })
		}
	}
}

func kolmogorovDistance(values []float64, cdf func(float64) float64) (distance float64) {
	slices.Sort(values)
	n := float64(len(values))
	for i, x := range values {
		p := cdf(x)
		distance = max(distance, p-float64(i)/n, float64(i+1)/n-p)
	}
	return distance
}

// checkLaw is the Kolmogorov-Smirnov test at 0.1%.
func checkLaw(t *testing.T, values []float64, cdf func(float64) float64) {
	t.Helper()
	distance := kolmogorovDistance(values, cdf)
	t.Logf("Kolmogorov distance %.3f", distance)
	if limit := 1.95 / math.Sqrt(float64(len(values))); !(distance <= limit) {
		t.Errorf("the distance is above %.3f", limit)
	}
}

func studentised(rows []row, target float64) (values []float64) {
	for _, r := range rows {
		if r["status"] == "ok" {
			values = append(values, (r.number("estimate")-target)/r.number("se"))
		}
	}
	return values
}

// checkCoverage counts an undefined estimate as a miss.
func checkCoverage(t *testing.T, rows []row, target float64) {
	t.Helper()
	var covered float64
	for _, r := range rows {
		if r["status"] == "ok" && r.number("lower") <= target && target <= r.number("upper") {
			covered++
		}
	}
	n := float64(len(rows))
	t.Logf("coverage %.3f", covered/n)
	if math.Abs(covered/n-level) > 3.5*math.Sqrt(level*(1-level)/n) {
		t.Errorf("the coverage is not %g", level)
	}
}

func checkNormal(t *testing.T, rows []row) {
	beta := rows[0].number("truth")
	checkLaw(t, studentised(rows, beta), distuv.UnitNormal.CDF)
	checkCoverage(t, rows, beta)
}

func checkNormalAboutItsLimit(t *testing.T, rows []row) {
	beta, threshold := rows[0].number("truth"), rows[0].number("threshold")
	survival := returnTimeSurvival(t, beta)
	limit := math.Log(survival(threshold) / survival(math.E*threshold))
	t.Logf("exact bias %.4f; about β the distance is %.3f", limit-beta, kolmogorovDistance(studentised(rows, beta), distuv.UnitNormal.CDF))
	checkLaw(t, studentised(rows, limit), distuv.UnitNormal.CDF)
	checkCoverage(t, rows, limit)
}

// checkCoverageAlone only reports the distance from the normal law, which is
// so near the test's limit that the seed would decide.
func checkCoverageAlone(t *testing.T, rows []row) {
	beta := rows[0].number("truth")
	t.Logf("Kolmogorov distance %.3f", kolmogorovDistance(studentised(rows, beta), distuv.UnitNormal.CDF))
	checkCoverage(t, rows, beta)
}

// checkWithin checks that enough estimates lie within bound of target.
func checkWithin(t *testing.T, rows []row, target, bound, level float64) {
	t.Helper()
	var within, farthest float64
	for _, estimate := range estimates(rows) {
		farthest = max(farthest, math.Abs(estimate-target))
		if math.Abs(estimate-target) <= bound {
			within++
		}
	}
	t.Logf("bound %.3g; the farthest estimate uses %.2f of it", bound, farthest/bound)
	if within < level*float64(len(rows)) {
		t.Errorf("only %g of %d estimates keep the bound", within, len(rows))
	}
}

func checkBound(t *testing.T, rows []row) {
	survival := func(k float64) float64 { // of logpareto with β = ½, at e^k
		next := math.Floor(math.Exp(k)) + 1
		return (1 + math.Log(next)/2) / math.Sqrt(next)
	}
	const k = 3
	m := k - math.Round(math.Log(rows[0].number("threshold")))
	target := math.Log(survival(k-m)/survival(k+m+1)) / (2*m + 1)
	bound, err := exponential.Bound(rows[0].number("n")*survival(k+m+1), int(m), level)
	if err != nil {
		t.Fatal(err)
	}
	checkWithin(t, rows, target, bound, level)
	missed := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.number("lower") <= target && target <= r.number("upper") })
	if float64(len(missed)) > (1-level)*float64(len(rows)) {
		t.Errorf("%d plug-in intervals miss β(k, m)", len(missed))
	}
}

func returnTimeSurvival(t *testing.T, beta float64) func(float64) float64 {
	t.Helper()
	walk, err := framework.Configure(&chains.Bessel{}, framework.Params{"beta": framework.Number(beta)})
	if err != nil {
		t.Fatal(err)
	}
	return walk.Survival
}

func checkChainBound(t *testing.T, rows []row) {
	const k, lowLevel = 1, 0.5
	beta, n := rows[0].number("truth"), rows[0].number("n")
	survival := returnTimeSurvival(t, beta)
	if _, err := exponential.ChainBound(beta, survival, n, k, level); !errors.Is(err, exponential.ErrPrecondition) {
		t.Errorf("at level %g even this path is too short, but: %v", level, err)
	}
	bound, err := exponential.ChainBound(beta, survival, n, k, lowLevel)
	if err != nil {
		t.Fatal(err)
	}
	checkWithin(t, rows, math.Log(survival(math.Exp(k))/survival(math.Exp(k+1))), bound, lowLevel)
}

func checkMittagLeffler(t *testing.T, rows []row) {
	beta, n := rows[0].number("truth"), rows[0].number("n")
	scale := returnTimeSurvival(t, beta)(n) * math.Gamma(1-beta)
	var scaled []float64
	for _, estimate := range estimates(rows) {
		scaled = append(scaled, math.Pow(n, estimate)*scale)
	}
	checkLaw(t, scaled, mittagleffler.Law{Beta: beta}.CDF)
}
