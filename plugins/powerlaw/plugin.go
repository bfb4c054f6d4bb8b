// Package powerlaw fits a power law by maximum likelihood.
package powerlaw

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin { return framework.Plugin{Name: "powerlaw"} }
