package main

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
)

func TestConformance(t *testing.T) {
	conformance.Estimator(t, rankSize{}, nil)
}

func TestPointsOnALineGiveItsSlope(t *testing.T) {
	sizes := make([]float64, 50)
	for i := range sizes {
		sizes[i] = math.Pow(float64(i)+0.5, -1/1.7)
	}
	got, err := rankSize{K: 30}.Estimate(framework.Tabulate(sizes), framework.Options{Level: 0.95})
	if err != nil || math.Abs(got.Beta-1.7) > 1e-12 {
		t.Errorf("got %+v, %v; want β = 1.7", got, err)
	}
}
