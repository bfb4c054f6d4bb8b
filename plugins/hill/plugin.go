// Package hill estimates β from order statistics X₁ ≥ X₂ ≥ … of the positive
// observations. Each method estimates the extreme value index ξ = 1/β, many
// of them from the moments Mⱼ(k), the mean over i ≤ k of (ln Xᵢ − ln Xₖ₊₁)^j.
//
// A parameter left at its zero value takes its default. So do the options: a
// Level of 0 is 0.95, and a nil Rand is a generator with a fixed seed.
package hill

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "hill", Estimators: []framework.Estimator{
		Hill{}, Corrected{}, Moment{}, Pickands{},
		Smooth{}, RBM{}, EPD{}, GPD{}, Kernel{}, Truncated{}, Blocks{},
	}}
}
