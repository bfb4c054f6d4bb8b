// Package pooled estimates β from all thresholds at once.
package pooled

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "pooled", Estimators: []framework.Estimator{Estimator{}}}
}
