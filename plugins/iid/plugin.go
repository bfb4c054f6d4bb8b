// Package iid draws independent observations from laws with a heavy tail, and
// from controls without one. Each source also gives its exact law, through a Survival method.
package iid

import "github.com/tailbench/tailbench/framework"

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "iid", Sources: []framework.Source{
		&Zeta{}, &Pareto{}, &Yule{}, &Sibuya{}, &Burr{}, &LogPareto{}, &InvLogPareto{}, &Contaminated{}, &Formula{},
		&Frechet{}, &Student{}, &GPD{}, &Stable{}, &LogGamma{},
		&LogNormal{}, &Weibull{}, &Cutoff{}, &Gamma{}, &Poisson{},
	}}
}
