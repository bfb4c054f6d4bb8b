// Package plugins lists the methods that come with tailbench, for a program
// that hands them to package bench.
package plugins

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/data"
	"github.com/tailbench/tailbench/plugins/exponential"
	"github.com/tailbench/tailbench/plugins/hill"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/occupation"
	"github.com/tailbench/tailbench/plugins/pooled"
	"github.com/tailbench/tailbench/plugins/powerlaw"
	"github.com/tailbench/tailbench/plugins/processes"
	"github.com/tailbench/tailbench/plugins/shapes"
	"github.com/tailbench/tailbench/plugins/splitchain"
)

// All returns every built-in plugin.
func All() []framework.Plugin {
	return []framework.Plugin{
		pooled.Plugin(), exponential.Plugin(), hill.Plugin(), powerlaw.Plugin(), occupation.Plugin(),
		iid.Plugin(), processes.Plugin(), shapes.Plugin(), chains.Plugin(), splitchain.Plugin(), data.Plugin(),
	}
}
