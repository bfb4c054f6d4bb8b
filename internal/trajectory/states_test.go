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
