// Package occupation estimates β from a chain's visits to a set.
package occupation

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin { return framework.Plugin{Name: "occupation"} }
