package main

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func TestAboveIsALogarithmLikeTheValues(t *testing.T) {
	for log, want := range map[framework.NumberOrWord][]float64{
		{Word: "none"}: {6, -1}, {Number: 10}: {1e6, 0.1}, {Word: "e"}: {math.Exp(6), math.Exp(-1)},
	} {
		var r estimateRequest
		r.reading.Log, r.settings.Questions.Above = log, []float64{6, -1}
		if err := r.undoLogarithms(); err != nil || !slices.Equal(r.settings.Questions.Above, want) {
			t.Errorf("--log %v: got %v, %v; want %v", log, r.settings.Questions.Above, err, want)
		}
	}
	var r estimateRequest
	r.reading.Log.Number, r.settings.Questions.Above = 10, []float64{1e6}
	if r.undoLogarithms() == nil {
		t.Error("a size passed for a logarithm")
	}
}
