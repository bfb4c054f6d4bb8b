package host

import (
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// Setup is a method with parameters that its plugin has accepted.
type Setup struct {
	Method *Method
	Plan   framework.Plan // of a source; its Gives include the method's
	N      int64          // of a source: as asked for, or else Plan.Size

	asked   int64            // n; 0 for none
	params  framework.Params // canonical, with file names as the user gave them
	setting *wire.Setting
	files   []DataFile
}

// DataFile is a file that a parameter names.
type DataFile struct {
	Name        string // as the user gave it
	Fingerprint string
	path        string
}

// Refusal is a method's "no" to its parameters, as opposed to a fault of its plugin.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

// Configure checks parameters against the method's description and then with
// its plugin. File names start at dir. For a source, n is the size asked for,
// or 0. Parameters that will not do give a [Refusal], which wraps a
// [*framework.ParamError] where one of them is at fault.
func (h *Host) Configure(ctx context.Context, m *Method, given framework.Params, dir string, n int64) (*Setup, error) {
	s, err := h.newSetup(m, given, dir, n)
	if err != nil {
		return nil, err
	}
	if m.checked.has(s) {
		return s, nil
	}
	plan, err := h.check(ctx, s, nil)
	if err != nil {
		return nil, err
	}
	s.Plan = planFromWire(plan)
	s.Plan.Gives |= m.Gives
	for i, note := range s.Plan.Notes {
		s.Plan.Notes[i] = s.asGiven(note)
	}
	if !(s.Plan.Beta >= 0 && s.Plan.Beta <= math.MaxFloat64) {
		return nil, fmt.Errorf("%s states a true β of %g; it must be positive, or 0 for unknown", m.Program, s.Plan.Beta)
	}
	if !knownTraits.Has(s.Plan.Gives) {
		return nil, fmt.Errorf("%s gives samples with the traits %d, which this tailbench does not know; upgrade tailbench, or correct the plugin", m.Program, uint32(s.Plan.Gives&^knownTraits))
	}
	if n == 0 {
		s.N = s.Plan.Size
	}
	return s, nil
}

func (h *Host) newSetup(m *Method, given framework.Params, dir string, n int64) (*Setup, error) {
	params, err := m.Schema.Check(given)
	if err != nil {
		return nil, Refusal{err}
	}
	s := &Setup{Method: m, N: n, asked: n, params: params, setting: &wire.Setting{Method: m.Name, Params: map[string]*wire.Value{}}}
	for _, name := range slices.Sorted(maps.Keys(params)) {
		value := params[name]
		if value, err = h.noteFile(s, name, value, dir); err != nil {
			return nil, Refusal{err}
		}
		s.setting.Params[name] = &wire.Value{Kind: uint32(value.Kind), Number: value.Number, Text: value.Text}
	}
	return s, nil
}

// noteFile fingerprints the file that a parameter names, and returns the value
// for the plugin. A script declares no types, so there the name decides.
func (h *Host) noteFile(s *Setup, name string, value framework.Value, dir string) (framework.Value, error) {
	declared := slices.ContainsFunc(s.Method.Schema.Params, func(p framework.Param) bool { return p.Name == name && p.Type == framework.TypeFile })
	if !declared && (!s.Method.Program.script || name != "file" && name != "data" && name != "input") {
		return value, nil
	}
	path, err := filepath.Abs(resolvePath(dir, value.Text))
	if err != nil {
		return value, err
	}
	if !isFile(path) {
		if !declared {
			return value, nil
		}
		problem := "does not exist"
		if _, err := os.Stat(path); err == nil {
			problem = "is not a regular file"
		}
		return value, &framework.ParamError{Param: name, Problem: fmt.Sprintf("names %s, which %s (looked for %s); correct the path", value.Text, problem, path)}
	}
	hashed, err := h.fingerprints.lookup(path)
	if err != nil {
		return value, &framework.ParamError{Param: name, Problem: "names a file that cannot be read: " + err.Error()}
	}
	s.files = append(s.files, DataFile{value.Text, hashed.hash, path})
	if declared {
		value = framework.Text(path)
	}
	return value, nil
}

// asGiven puts the user's names for files back into a plugin's text, so that no report holds a private path.
func (s *Setup) asGiven(text string) string {
	for _, file := range s.files {
		text = strings.ReplaceAll(text, file.path, file.Name)
	}
	return text
}

// Params returns the parameters as checked, with file names as the user gave them.
func (s *Setup) Params() framework.Params { return s.params }

// Files returns the files that the parameters name.
func (s *Setup) Files() []DataFile { return s.files }

// FileFingerprint identifies the content of a file whose name starts at dir. It is empty if the file cannot be read.
func (h *Host) FileFingerprint(dir, name string) string {
	hashed, _ := h.fingerprints.lookup(resolvePath(dir, name))
	return hashed.hash
}

// Fingerprint identifies the content and the arguments of a program, wherever it lies.
func (h *Host) Fingerprint(p *Program) (string, error) {
	var words []string
	if p.shown != nil {
		words = slices.Clone(p.shown[1:])
	}
	if p.needs|p.handles|p.gives != 0 {
		words = append(words, fmt.Sprintf("%d %d %d", p.needs, p.handles, p.gives))
	}
	for _, path := range p.files {
		hashed, err := h.fingerprints.lookup(path)
		if err != nil {
			return "", err
		}
		words = append(words, hashed.hash)
	}
	return fmt.Sprintf("%016x", framework.NewStream(words...).Hi), nil
}

// SampleStream addresses the samples of a source's setup.
func (s *Setup) SampleStream(seed int64) framework.Stream {
	return s.address("sample", strconv.FormatInt(seed, 10), strconv.FormatInt(s.N, 10))
}

// EstimateStream addresses the randomness that an estimator's setup uses on the given samples.
func (s *Setup) EstimateStream(samples framework.Stream) framework.Stream {
	return s.address("estimate", strconv.FormatUint(samples.Hi, 16), strconv.FormatUint(samples.Lo, 16))
}

func (s *Setup) address(words ...string) framework.Stream {
	words = append(words, s.Method.Name)
	for _, name := range slices.Sorted(maps.Keys(s.params)) {
		words = append(words, name, strconv.Itoa(int(s.params[name].Kind)), s.params[name].Text)
	}
	return framework.NewStream(words...)
}
