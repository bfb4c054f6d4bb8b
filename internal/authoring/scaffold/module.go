package scaffold

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

const sdkModule = "github.com/tailbench/tailbench"

// OwnClone returns the clone that this program was built from, or "" if it is gone.
func OwnClone() string {
	_, file, _, _ := runtime.Caller(0)
	root := filepath.Join(filepath.Dir(file), "..", "..", "..")
	if _, err := sdkRequirements(root); err != nil || !filepath.IsAbs(root) {
		return ""
	}
	return root
}

// goModule takes over the clone's requirements and checksums, so that the
// plugin builds at once from the modules that tailbench itself was built with.
func goModule(name, sdk string) (mod, sum []byte, err error) {
	if sdk == "" {
		return nil, nil, errors.New("a Go plugin imports " + sdkModule + ", which is not published; " +
			"add --sdk DIR, where DIR is a clone of tailbench, or choose --lang python or --lang r")
	}
	if sdk, err = filepath.Abs(sdk); err != nil {
		return nil, nil, err
	}
	requirements, err := sdkRequirements(sdk)
	if err == nil {
		sum, err = os.ReadFile(filepath.Join(sdk, "go.sum"))
	}
	if err != nil {
		return nil, nil, fmt.Errorf("--sdk: %s is not a clone of tailbench (%w); name the folder that holds its go.mod", sdk, err)
	}
	const header = `module tailbench-plugin-%s

require %s v0.0.0

replace %[2]s => %q

// The rest is from tailbench's own go.mod; "go mod tidy" drops what is not needed.
`
	return append(fmt.Appendf(nil, header, name, sdkModule, filepath.ToSlash(sdk)), requirements...), sum, nil
}

// sdkRequirements returns what follows the module line of the clone's go.mod.
func sdkRequirements(sdk string) ([]byte, error) {
	mod, err := os.ReadFile(filepath.Join(sdk, "go.mod"))
	if err != nil {
		return nil, err
	}
	line := regexp.MustCompile(`(?m)^module ` + regexp.QuoteMeta(sdkModule) + `\r?\n`).Find(mod)
	if line == nil {
		return nil, errors.New("it holds another module")
	}
	_, rest, _ := bytes.Cut(mod, line)
	return rest, nil
}
