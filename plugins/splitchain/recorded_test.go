package splitchain

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

// recording returns the source of a file that holds change(x) for each state x.
func recording(t *testing.T, path []float64, change func(float64) float64) *Source {
	t.Helper()
	var text []byte
	for _, x := range path {
		text = fmt.Appendln(text, change(x))
	}
	file := filepath.Join(t.TempDir(), "path.txt")
	if err := os.WriteFile(file, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return source(t, "file="+file)
}

func TestRecordedPathSplitsLikeASimulatedOneInAnyUnit(t *testing.T) {
	const n = 30_000
	simulated := source(t, "density=estimated")
	want := draw(t, simulated, framework.DrawRequest{N: n, Rand: seeded(0)}).Sample
	if want.N() < 20 {
		t.Fatalf("only %d blocks", want.N())
	}
	for _, unit := range []float64{1, 1000, 1e-200} {
		r := seeded(0)
		s := recording(t, simulated.kernel().walk(n, r), func(x float64) float64 { return (x + 50) * unit })
		plan, err := s.Plan(0)
		if err != nil || plan.Size != n || !plan.Once || plan.Beta != 0 || !strings.Contains(strings.Join(plan.Notes, "\n"), "small set") {
			t.Fatalf("plan %+v, %v", plan, err)
		}
		if got := draw(t, s, framework.DrawRequest{N: plan.Size, Rand: r, Diagnose: true}).Sample; !reflect.DeepEqual(got, want) {
			t.Errorf("unit %g: %d blocks, want the simulated path's %d", unit, got.N(), want.N())
		}
	}
}

func TestLatticeHasNoDensity(t *testing.T) {
	r := seeded(0)
	gaussian := source(t).kernel().walk(20_000, r)
	coin := make([]float64, 20_000)
	for i := 1; i < len(coin); i++ {
		coin[i] = coin[i-1] + 0.1*float64(2*r.IntN(2)-1)
	}
	for name, s := range map[string]*Source{
		"whole numbers":  recording(t, gaussian, math.Round),
		"steps of 0.1":   recording(t, coin, func(x float64) float64 { return x }),
		"standing still": recording(t, gaussian, func(float64) float64 { return 0.5 }),
	} {
		if _, err := s.Plan(0); err == nil || !strings.Contains(err.Error(), "--set") {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := recording(t, gaussian, func(x float64) float64 { return math.Round(10*x) / 10 }).Plan(0); err != nil {
		t.Errorf("a path rounded to a tenth of its step: %v", err)
	}
}
