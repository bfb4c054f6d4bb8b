package engine

import (
	"os"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/plugins/script"
)

func (e Engine) builtins() (all []host.Builtin) {
	for _, p := range e.Plugins {
		b := host.Builtin{Name: p.Name}
		for _, estimator := range p.Estimators {
			b.Offers = append(b.Offers, host.Offer{Role: host.Estimator, Name: estimator.Describe().Name})
		}
		for _, source := range p.Sources {
			b.Offers = append(b.Offers, host.Offer{Role: host.Source, Name: source.Describe().Name})
		}
		b.Yields = slices.DeleteFunc(slices.Clone(b.Offers), func(o host.Offer) bool { return slices.Contains(e.Reserved, o.Name) })
		all = append(all, b)
	}
	return all
}

// ServeIfAsked serves a built-in plugin or a script, and ends the process, if
// a host started this program with one of its hidden subcommands.
func (e Engine) ServeIfAsked() {
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == host.ServeCommand:
		plugin := framework.Plugin{Name: args[1]} // without methods, which the host reports
		if i := slices.IndexFunc(e.Plugins, func(p framework.Plugin) bool { return p.Name == args[1] }); i >= 0 {
			plugin = e.Plugins[i]
		}
		framework.Serve(plugin)
	case len(args) >= 4 && args[0] == host.ScriptCommand && args[1] == host.Source.String():
		framework.Serve(script.Source(args[2], args[3:]))
	case len(args) >= 4 && args[0] == host.ScriptCommand:
		framework.Serve(script.Estimator(args[2], args[3:]))
	default:
		return
	}
	os.Exit(0)
}
