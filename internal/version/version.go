// Package version names the build that stored results came from.
package version

import (
	"fmt"
	"runtime/debug"
)

const (
	release = "0.2.0"
	module  = "github.com/tailbench/tailbench"
)

// String returns the release, with tailbench's commit where the go command stamped one.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == module {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.12s", release, setting.Value)
			}
		}
	}
	return release
}
