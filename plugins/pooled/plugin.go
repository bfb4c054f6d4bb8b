// Package pooled estimates β from all thresholds at once, with nothing to tune.
//
// The sample becomes a life table, to which forty laws with a power tail are
// fitted from several thresholds on. A small network, trained on random laws,
// weighs these fits and sets the interval. Likelihood ratios against laws with no
// power tail give the verdict. docs/pooled.md has the details.
package pooled

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "pooled", Estimators: []framework.Estimator{Estimator{}}}
}
