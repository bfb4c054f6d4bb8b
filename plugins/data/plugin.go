// Package data makes a data file a source.
package data

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "data", Sources: []framework.Source{&Source{}}}
}
