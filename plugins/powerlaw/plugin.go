// Package powerlaw fits a power law by the method of Clauset, Shalizi and
// Newman (2009): maximum likelihood above the xmin that brings the fitted law
// closest to the data. Their exponent α is β + 1.
package powerlaw

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "powerlaw", Estimators: []framework.Estimator{PowerLaw{}}}
}
