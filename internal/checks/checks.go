// Package checks tests a method against the rules that studies rely on. It
// reaches the method through a function, so the same checks serve
// `tailbench plugin test`, with processes, and package conformance, without.
package checks

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"

	"github.com/tailbench/tailbench/framework"
)

// Verdict is the outcome of a check.
type Verdict string

// The verdicts. Only Fail counts against a method.
const (
	Pass Verdict = "pass"
	Warn Verdict = "warn"
	Skip Verdict = "skip"
	Fail Verdict = "FAIL"
)

// Result is what one check found.
type Result struct {
	Check   string
	Verdict Verdict
	Detail  string
}

// tolerance is the relative error that still counts as roughly accurate. It
// lets a noisy or somewhat biased method pass, but not α or ξ in place of β.
const tolerance = 0.3

// check returns what it saw, or an error: a remark, or else a failure.
type check struct {
	name  string
	run   func() (string, error)
	vital bool // later checks would only repeat its failure
}

type remark struct {
	verdict Verdict
	text    string
}

func (r remark) Error() string { return r.text }

func skip(format string, args ...any) error { return remark{Skip, fmt.Sprintf(format, args...)} }
func warn(format string, args ...any) error { return remark{Warn, fmt.Sprintf(format, args...)} }

func runAll(list []check) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		for _, c := range list {
			detail, err := c.run()
			result := Result{c.name, Pass, detail}
			if r, ok := errors.AsType[remark](err); ok {
				result = Result{c.name, r.verdict, r.text}
			} else if err != nil {
				result = Result{c.name, Fail, err.Error()}
			}
			if !yield(result) || c.vital && result.Verdict == Fail {
				return
			}
		}
	}
}

func checkDescription(name, version, help string, schema framework.Schema) (string, error) {
	var problems []string
	if !typable(name) {
		problems = append(problems, fmt.Sprintf("the name %q cannot be typed after -m; use no spaces and none of %s", name, separators))
	}
	if version == "" {
		problems = append(problems, "Version is empty")
	}
	if strings.TrimSpace(help) == "" || strings.ContainsAny(help, "\r\n") {
		problems = append(problems, "Help must be one line")
	}
	for _, p := range schema.Params {
		if !typable(p.Name) {
			problems = append(problems, fmt.Sprintf("the parameter name %q must have no spaces and none of %s", p.Name, separators))
		}
		if p.Help == "" {
			problems = append(problems, fmt.Sprintf("the parameter %q has no help", p.Name))
		}
	}
	if problems != nil {
		return "", errors.New(strings.Join(problems, "; "))
	}
	return help, nil
}

// separators divide METHOD:key=value,... and the parameters in a CSV file.
const separators = ":,=;"

func typable(name string) bool {
	return name != "" && !strings.ContainsAny(name, separators) && !strings.ContainsFunc(name, unicode.IsSpace)
}

const (
	useGivenRandomness = "take all randomness from Rand (in a script, from seed)"
	keepNoState        = "no result may depend on earlier calls"
)

// Stream is the randomness that a method under test is given.
func Stream() framework.Stream { return framework.NewStream("checks") }
