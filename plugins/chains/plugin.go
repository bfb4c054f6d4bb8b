// Package chains draws the return times of Markov chains to an atom. Each
// source also gives their exact law, through a Survival method.
package chains

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "chains", Sources: []framework.Source{&Bessel{}, &Myklebust{}, &Branching{}}}
}
