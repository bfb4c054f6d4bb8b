// Package pooled estimates β from all thresholds at once, with nothing to tune.
//
// The sample is cut at geometrically spaced thresholds. Of the observations
// above one, the number that pass the next is binomial. Several tail laws are
// fitted to these counts from each threshold on, and the fits are averaged with
// weights that reward explaining many counts well. docs/accuracy.md has the details.
package pooled

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "pooled", Estimators: []framework.Estimator{Estimator{}}}
}
