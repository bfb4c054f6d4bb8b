// Package script turns a program that speaks JSON lines into a plugin.
//
// The program is started at the first request and stays running. It reads one
// JSON object a line and answers each with one line; docs/protocol.md has the
// keys. It runs in the caller's folder and process group and shares the
// caller's standard error, so time-outs, logs and killing are left to the host.
package script

import "github.com/tailbench/tailbench/framework"

const version = "1"

// Estimator returns a plugin whose one estimator, called name, asks command.
func Estimator(name string, command []string) framework.Plugin {
	method := estimator{name: name, script: &script{command: command}}
	return framework.Plugin{Name: name, Estimators: []framework.Estimator{method}}
}

// Source returns a plugin whose one source, called name, asks command.
func Source(name string, command []string) framework.Plugin {
	method := source{name: name, script: &script{command: command}}
	return framework.Plugin{Name: name, Sources: []framework.Source{method}}
}
