package hill

import (
	"testing"

	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func TestAutoKeepsItsCeilingOnACleanTail(t *testing.T) {
	for seed := range 20 {
		trial.Near(t, "k", trial.Extra(t, trial.Run(t, Moment{}, "", trial.Continuous(1, 0, 8000, seed)), "k"), 400, 0)
	}
}

// The Poisson bulk reaches to about 17, and some 1,000 observations lie beyond.
func TestAutoStopsShortOfAForeignBulk(t *testing.T) {
	sample := trial.Draw(t, "contaminated:beta=1.2", 100_000, 1)
	if e := trial.Run(t, Pickands{}, "k=2154,jitter=true", sample); e.Lower < 2 {
		t.Fatalf("the ceiling itself gives %+v", e)
	}
	e := trial.Run(t, Pickands{}, "", sample)
	trial.Near(t, "β", e.Beta, 1.2, min(3*e.SE, 0.6))
}
