package data

import (
	"strings"
	"testing"

	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func TestNoTrueQuantileBeyondTheFile(t *testing.T) {
	source := sourceOf(t, "value,count\n1,38\n5,10\n9,1\n", lawtest.Params("resample=true"))
	if got, err := source.Quantile(20, 1.0/49); got != 5 || err != nil { // 49·(1/49) rounds to below 1
		t.Errorf("at 1/N: got %g, %v; want 5", got, err)
	}
	if got, err := source.Quantile(20, 0.02); err == nil || !strings.Contains(err.Error(), "supports is 1/49 = 0.0204") {
		t.Errorf("below 1/N: got %g, %v", got, err)
	}
}
