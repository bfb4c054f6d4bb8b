// Package exponential estimates β from counts above exponentially spaced thresholds.
package exponential

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin { return framework.Plugin{Name: "exponential"} }
