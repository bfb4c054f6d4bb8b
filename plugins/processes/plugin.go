// Package processes draws dependent observations with a heavy tail: stationary
// series, and the degrees of a growing graph.
package processes

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "processes", Sources: []framework.Source{&AR{}, &ARMAX{}, &GARCH{}, &Attachment{}}}
}

// Observation is the parameters that say how a source's values are seen, as in package iid.
type Observation = observe.Observation

func describeSeries(name, help string) framework.SourceInfo {
	return framework.SourceInfo{Name: name, Version: "1", Help: help, Gives: framework.TimeOrder}
}

// forgotten is the logarithm of a weight, and of a probability, at which the past no longer matters: about 10^−12.
const forgotten = -28
