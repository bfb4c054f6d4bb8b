package trajectory

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func TestFigureKeepsExtremesOfALongPath(t *testing.T) {
	path := make([]float64, 100_001)
	path[31_415], path[92_653] = 7, -3
	var times []float64
	for i := range path {
		times = append(times, float64(i))
	}
	figure := Figure(path, math.Inf(-1), 0, times, "visits")
	if err := (framework.Estimate{Diagnostics: []framework.Diagnostic{figure}}).Validate(); err != nil {
		t.Fatal(err)
	}
	line, set, marks := figure.Series[0], figure.Series[1], figure.Series[2]
	if len(line.X) > 1000 || len(marks.X) > 500 || len(marks.X) < 490 || !slices.IsSorted(line.X) {
		t.Errorf("%d points and %d marks, sorted: %t", len(line.X), len(marks.X), slices.IsSorted(line.X))
	}
	for i, time := range line.X {
		if line.Y[i] != path[int(time)] {
			t.Fatalf("(%g, %g) is not on the path", time, line.Y[i])
		}
	}
	if slices.Max(line.Y) != 7 || slices.Min(line.Y) != -3 {
		t.Error("the spikes are lost")
	}
	if !slices.Equal(set.Y, []float64{0}) {
		t.Errorf("levels %v, want the finite end alone", set.Y)
	}
}
