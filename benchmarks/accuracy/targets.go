package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// target is a claim that docs/accuracy.md makes.
type target struct {
	claim  string
	figure measure
	met    bool
}

func atMost(claim string, figure measure, limit float64) target {
	return target{fmt.Sprintf("%s, at most %g", claim, limit), figure, figure.value <= limit}
}

func atLeast(claim string, figure measure, limit float64) target {
	return target{fmt.Sprintf("%s, at least %g", claim, limit), figure, figure.value >= limit}
}

// targetsFor knows a suite by its estimators.
func targetsFor(cells []*cell) (targets []target) {
	switch {
	case slices.Contains(cells[0].estimators, "paper"):
		ahead := slices.DeleteFunc(slices.Clone(cells), func(c *cell) bool { return !(c.ratioToBest().value < 1) })
		targets = append(targets,
			atMost("RMSE over the better rival's", meanRatio(cells, (*cell).bestRival), 0.7),
			atLeast("cells ahead of both", measure{value: float64(len(ahead))}, 10))
	case slices.Contains(cells[0].estimators, "hill"):
		for _, rival := range cells[0].estimators {
			if rival != champion {
				targets = append(targets, atMost("RMSE over `"+rival+"`'s", meanRatio(cells, func(*cell) string { return rival }), 0.6))
			}
		}
	}
	settled := slices.DeleteFunc(slices.Clone(cells), settlesSlowly)
	return append(targets,
		atMost("largest RMSE over the best rival's", extreme(cells, (*cell).ratioToBest, 1), 2),
		atLeast("least share defined", extreme(cells, (*cell).definedShare, -1), 0.99),
		atLeast("least coverage", extreme(settled, (*cell).coverage, -1), 0.9))
}

// settlesSlowly marks the laws whose bias no interval is asked to cover.
func settlesSlowly(c *cell) bool {
	return c.source == "logpareto" || c.source == "burr" && strings.Contains(c.params, "rho=-0.5")
}

// extreme returns the largest figure if sign is 1 and the least if it is −1. NaN outdoes any.
func extreme(cells []*cell, figure func(*cell) measure, sign float64) (worst measure) {
	for i, c := range cells {
		if m := figure(c); i == 0 || math.IsNaN(m.value) || sign*m.value > sign*worst.value {
			worst = m
		}
	}
	return worst
}
