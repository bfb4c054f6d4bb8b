// Package hill estimates β from order statistics X₁ ≥ X₂ ≥ … of the positive
// observations. Each method estimates the extreme value index ξ = 1/β, most
// of them from the moments Mⱼ(k), the mean over i ≤ k of (ln Xᵢ − ln Xₖ₊₁)^j.
//
// Use [framework.Configure] to give a method its defaults.
package hill

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "hill", Estimators: []framework.Estimator{Hill{}, Corrected{}, Moment{}, Pickands{}}}
}
