// Package splitchain finds regenerations in a path by Nummelin splitting.
package splitchain

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "splitchain", Sources: []framework.Source{&Source{}}}
}
