// Package hill estimates β from order statistics.
package hill

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin { return framework.Plugin{Name: "hill"} }
