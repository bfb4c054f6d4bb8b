package main

import (
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/data"
	"github.com/tailbench/tailbench/plugins/exponential"
	"github.com/tailbench/tailbench/plugins/hill"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/occupation"
	"github.com/tailbench/tailbench/plugins/pooled"
	"github.com/tailbench/tailbench/plugins/powerlaw"
	"github.com/tailbench/tailbench/plugins/script"
	"github.com/tailbench/tailbench/plugins/splitchain"
)

// This file alone knows the built-in plugins and any method's name.

// The sources that `estimate --as path` uses, with --set and without.
const (
	pathSourceWithSet = "visits"
	pathSource        = "splitchain"
)

func builtinPlugins() []framework.Plugin {
	return []framework.Plugin{
		pooled.Plugin(), exponential.Plugin(), hill.Plugin(), powerlaw.Plugin(), occupation.Plugin(),
		iid.Plugin(), chains.Plugin(), splitchain.Plugin(), data.Plugin(),
	}
}

func builtins() (all []host.Builtin) {
	for _, p := range builtinPlugins() {
		b := host.Builtin{Name: p.Name}
		for _, e := range p.Estimators {
			b.Offers = append(b.Offers, host.Offer{Role: host.Estimator, Name: e.Describe().Name})
		}
		for _, s := range p.Sources {
			b.Offers = append(b.Offers, host.Offer{Role: host.Source, Name: s.Describe().Name})
		}
		all = append(all, b)
	}
	return all
}

// serveAsPlugin serves a built-in plugin if the arguments are one of the host's hidden subcommands.
func serveAsPlugin(args []string) bool {
	switch {
	case len(args) == 2 && args[0] == host.ServeCommand:
		plugins := builtinPlugins()
		i := slices.IndexFunc(plugins, func(p framework.Plugin) bool { return p.Name == args[1] })
		if i < 0 {
			return false
		}
		framework.Serve(plugins[i])
	case len(args) >= 4 && args[0] == host.ScriptCommand && args[1] == host.Source.String():
		framework.Serve(script.Source(args[2], args[3:]))
	case len(args) >= 4 && args[0] == host.ScriptCommand:
		framework.Serve(script.Estimator(args[2], args[3:]))
	default:
		return false
	}
	return true
}
