package trajectory

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
)

func TestSavedStatesLoadExactly(t *testing.T) {
	name, want := filepath.Join(t.TempDir(), "states"), []float64{0, -1.0 / 3, 1e300, 5e-324}
	if err := WriteStates(name, want); err != nil {
		t.Fatal(err)
	}
	if got, err := new(Recording).Steps(framework.File(name), "", datafile.Dialect{}, 0); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v (%v)", got, err)
	}
	if err := os.Truncate(name, 43); err != nil {
		t.Fatal(err)
	}
	if got, err := new(Recording).Steps(framework.File(name), "", datafile.Dialect{}, 0); err == nil {
		t.Errorf("a file that was cut short gave %v", got)
	}
}

func TestARecordingFollowsItsParameters(t *testing.T) {
	name := filepath.Join(t.TempDir(), "paths.csv")
	if err := os.WriteFile(name, []byte("x,y\n1,5\n2,3\n1,4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var recording Recording
	for column, want := range map[string][]float64{"x": {1, 2, 1}, "y": {5, 3, 4}} {
		if got, err := recording.Steps(framework.File(name), column, datafile.Dialect{}, 0); err != nil || !slices.Equal(got, want) {
			t.Errorf("column %s: got %v (%v)", column, got, err)
		}
	}
}
