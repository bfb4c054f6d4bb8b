package framework

import "errors"

// Plugin is the methods that one program serves.
type Plugin struct {
	Name       string
	Estimators []Estimator
	Sources    []Source
}

// ErrRestart says, when an error of Estimate or Draw wraps it, that the plugin's
// state can no longer be trusted. The host adds the plugin's last lines of
// output to the failed row, and starts a new process for the next sample.
var ErrRestart = errors.New("the plugin must be restarted")
