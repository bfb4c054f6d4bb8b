// Package iid draws independent observations from discrete laws with a heavy
// tail. Each source also gives its exact law, through a Survival method.
package iid

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "iid", Sources: []framework.Source{
		&Zeta{}, &Pareto{}, &Yule{}, &Sibuya{}, &Burr{}, &LogPareto{}, &InvLogPareto{}, &Contaminated{}, &Formula{},
	}}
}
