package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

const header = "source,source_params,n,estimator,truth,status,estimate,lower,upper,note\n"

func league(t *testing.T, estimates string) (output string, status int) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "estimates.csv"), []byte(estimates), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	status = run([]string{dir}, &out, &out)
	return out.String(), status
}

func TestTargetsAreMetOrMissed(t *testing.T) {
	for _, c := range []struct {
		pooled, want string
		status       int
	}{
		{"ok,1.25,0.5,1.5,", "| RMSE over `hill`'s, at most 0.6 | 0.5 | yes |", 0},
		{"undefined,,,,the chain never returned", "| least share defined, at least 0.99 | 1 | yes |", 0},
		{"undefined,,,,too few", "| least share defined, at least 0.99 | 0.5 ± 0.4 | **no** |", 1},
		{"ok,1.25,1.1,1.5,", "| least coverage, at least 0.9 | 0.5 ± 0.4 | **no** |", 1},
		{"ok,2.75,0.5,3,", "| largest RMSE over the best rival's, at most 2 | 2.5 ± 0.8 | **no** |", 1},
		{"ok,many,,,", "line 3", 2},
	} {
		rows := "zeta,,9,pooled,1,ok,0.75,0.5,1.5,\nzeta,,9,pooled,1,%s\nzeta,,9,hill,1,ok,1.5,,,\nzeta,,9,hill,1,ok,0.5,,,\n"
		if output, status := league(t, header+fmt.Sprintf(rows, c.pooled)); status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("%s: status %d, want %d and %q in\n%s", c.pooled, status, c.status, c.want, output)
		}
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for _, estimates := range []string{"", header, "value,count\n1,2\n", header + "zeta,,9,hill,1,ok,1.5,,,\n"} {
		if output, status := league(t, estimates); status != 2 || !strings.Contains(output, "estimates.csv") {
			t.Errorf("%q: status %d, %s", estimates, status, output)
		}
	}
}

func TestErrorOfARatioMatchesItsSpread(t *testing.T) {
	const studies = 400
	r := rand.New(rand.NewPCG(1, 2))
	var ratios, errors []float64
	for range studies {
		c := &cell{estimators: []string{champion, "rival"}, outcomes: map[string][]outcome{}}
		for range 500 {
			shared, own := r.NormFloat64(), r.NormFloat64()
			c.outcomes[champion] = append(c.outcomes[champion], outcome{defined: true, squaredError: shared * shared})
			c.outcomes["rival"] = append(c.outcomes["rival"], outcome{defined: r.IntN(10) > 0, squaredError: (shared + own) * (shared + own)})
		}
		m := c.ratioToBest()
		ratios, errors = append(ratios, m.value), append(errors, m.se)
	}
	mean, sd := stat.MeanStdDev(ratios, nil)
	if math.Abs(mean-1/math.Sqrt2) > 4*sd/math.Sqrt(studies) || math.Abs(stat.Mean(errors, nil)/sd-1) > 4/math.Sqrt(2*studies) {
		t.Errorf("the ratio is %g with sd %g and a stated error of %g", mean, sd, stat.Mean(errors, nil))
	}
}
