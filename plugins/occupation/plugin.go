// Package occupation estimates β from a chain's visits to a set, and finds
// those visits in a recorded trajectory.
package occupation

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{
		Name:       "occupation",
		Estimators: []framework.Estimator{Estimator{}},
		Sources:    []framework.Source{&Visits{}},
	}
}
