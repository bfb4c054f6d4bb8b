// Package exponential estimates β from counts above exponentially spaced
// thresholds, after Bertail, Clémençon and Fernández, "Tail Index Estimation
// for Discrete Heavy-Tailed Distributions with Application to Statistical
// Inference for Regular Markov Chains".
package exponential

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "exponential", Estimators: []framework.Estimator{Estimator{}}}
}
