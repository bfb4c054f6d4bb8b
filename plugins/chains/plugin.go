// Package chains draws the return times of Markov chains with an atom.
package chains

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin { return framework.Plugin{Name: "chains"} }
