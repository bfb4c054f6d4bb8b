package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tailbench/tailbench/internal/testenv"
)

// TestMain puts the test binary on PATH as tailbench, so that every test meets real processes.
func TestMain(m *testing.M) {
	// The race detector otherwise waits a second in every process that ends.
	_ = os.Setenv("GORACE", os.Getenv("GORACE")+" atexit_sleep_ms=0")
	testscript.Main(suite{m}, map[string]func(){"tailbench": main, "faulty-plugin": serveFaultyPlugin})
}

// suite prepares what the tests share. Unlike TestMain, it does not run in their child processes.
type suite struct{ *testing.M }

func (s suite) Run() int {
	// Many tests only wait for a process, so more run at once than there are cores. -parallel still overrides this.
	if err := errors.Join(flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+3)), bypassPythonShim()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return s.M.Run()
}

// bypassPythonShim asks python3 once where it is, since a version manager's shim costs ten times the interpreter's own start.
func bypassPythonShim() error {
	found, _ := exec.LookPath("python3")
	actual, _ := exec.Command("python3", "-S", "-c", "import sys; print(sys.executable, end='')").Output()
	if len(actual) == 0 || string(actual) == found || runtime.GOOS == "windows" {
		return nil
	}
	tailbench, err := exec.LookPath("tailbench") // its folder is first on PATH, and is removed at the end
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(filepath.Dir(tailbench), "python3"), []byte("#!/bin/sh\nexec "+shellquote.Join(string(actual))+` "$@"`), 0o777)
}

// TestScripts runs testdata/script. Beyond testscript's own, scripts have:
//
//	status N PROGRAM ARG...  like exec, and the exit status must be N
//	need TOOL                skip where the tool is not installed
//	shared VAR NAME          set VAR to a reference file's path, or skip
//	$ROOT                    the module's root
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Values[scriptTest{}] = env.T()
			env.Setenv("ROOT", testenv.Root())
			env.Setenv("GORACE", os.Getenv("GORACE"))
			return nil
		},
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": scriptStatus, "need": scriptNeed, "shared": scriptShared},
		RequireExplicitExec: true,
		UpdateScripts:       os.Getenv("TAILBENCH_UPDATE") != "",
	})
}

func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("`%s` ended with status %d, want %s", strings.Join(args[1:], " "), got, args[0])
	}
}

func scriptNeed(ts *testscript.TestScript, _ bool, args []string) {
	if _, err := exec.LookPath(args[0]); err != nil {
		if os.Getenv("TAILBENCH_FULL_TESTS") != "" {
			ts.Fatalf("%s is not installed, but TAILBENCH_FULL_TESTS is set", args[0])
		}
		skipScript(ts, args[0]+" is not installed")
	}
}

func scriptShared(ts *testscript.TestScript, _ bool, args []string) {
	path := filepath.Join(testenv.Root(), "..", "shared", filepath.FromSlash(args[1]))
	if _, err := os.Stat(path); err != nil {
		skipScript(ts, "the reference file ../shared/"+args[1]+" is absent")
	}
	ts.Setenv(args[0], path)
}

type scriptTest struct{}

func skipScript(ts *testscript.TestScript, reason string) {
	ts.Value(scriptTest{}).(testscript.T).Skip(reason)
}
