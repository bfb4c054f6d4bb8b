package main

import (
	"strings"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/plugins"
)

// This file alone knows the built-in plugins and any method's name.

// The sources that `estimate --as path` uses, with --set and without.
const (
	pathSourceWithSet = "visits"
	pathSource        = "splitchain"
)

// firstMethods are those of the first release. A user's plugin may have the
// name of any later one, and then takes its place.
const firstMethods = `pooled exponential hill moment pickands hill-corrected powerlaw occupation
	zeta pareto yule sibuya burr logpareto invlogpareto contaminated formula
	bessel myklebust branching splitchain visits data`

// builtins never returns in a process that was started to serve a plugin.
func builtins() *bench.Bench {
	b := bench.New(plugins.All()...)
	b.Reserved = strings.Fields(firstMethods)
	return b
}
