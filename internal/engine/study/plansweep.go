package study

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
)

// points lists a sweep once its method is known: a file pattern becomes its
// files, and a range with a count is rounded if the parameter takes whole numbers.
func (p *planner) points(ctx context.Context, table scenario.Place, offer host.Offer, sweep scenario.Sweep, n int64) ([]scenario.Point, error) {
	method, err := p.host.Method(ctx, offer.Role, offer.Name)
	if err != nil {
		return sweep.Points(), nil //nolint:nilerr // configure reports it, with its place
	}
	for _, param := range method.Schema.Params {
		if values := sweep.Values(param.Name); values != nil && param.Type == framework.TypeFile {
			files, err := matchFiles(p.file.Dir(), values)
			if err != nil {
				return nil, table.Key("params").Key(param.Name).Refuse(err.Error())
			}
			sweep = sweep.With(param.Name, files)
		}
	}
	if sweep.Size() > scenario.MaxEntries {
		return nil, table.Refuse(fmt.Sprintf("its files make %g settings, and the limit is %d; narrow the pattern", sweep.Size(), scenario.MaxEntries))
	}
	for _, key := range sweep.Keys() {
		if rounded := sweep.Rounded(key); rounded != nil && p.takesOnlyWhole(ctx, method, sweep, key, n) {
			sweep = sweep.With(key, rounded)
		}
	}
	return sweep.Points(), nil
}

// checkTogether spares each of a sweep's settings a call of its own. Errors are left for configure to report.
func (p *planner) checkTogether(ctx context.Context, offer host.Offer, points []scenario.Point) {
	if method, err := p.host.Method(ctx, offer.Role, offer.Name); err == nil {
		sweep := make([]framework.Params, len(points))
		for i, point := range points {
			sweep[i] = point.Params
		}
		p.host.CheckSweep(ctx, method, sweep, p.file.Dir())
	}
}

// takesOnlyWhole asks the method, since a k may be a count or a real number.
func (p *planner) takesOnlyWhole(ctx context.Context, method *host.Method, sweep scenario.Sweep, key string, n int64) bool {
	refuses := func(value framework.Value) bool {
		params := framework.Params{}
		for _, other := range sweep.Keys() {
			params[other] = sweep.Values(other)[0]
		}
		params[key] = value
		_, err := p.host.Configure(ctx, method, params, p.file.Dir(), n)
		blamed, ok := errors.AsType[*framework.ParamError](err)
		return ok && blamed.Param == key
	}
	values, rounded := sweep.Values(key), sweep.Rounded(key)
	fraction := slices.IndexFunc(values, func(v framework.Value) bool { return !slices.Contains(rounded, v) })
	return fraction >= 0 && refuses(values[fraction]) && !slices.ContainsFunc(rounded, refuses)
}

// matchFiles replaces each pattern by its files, in order of name. A file that has the pattern's own name wins.
func matchFiles(dir string, patterns []framework.Value) (files []framework.Value, err error) {
	literal := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")
	seen := map[string]bool{}
	for _, pattern := range patterns {
		start := dir
		if filepath.IsAbs(pattern.Text) {
			start = ""
		}
		if _, err := os.Stat(filepath.Join(start, pattern.Text)); err == nil || !strings.ContainsAny(pattern.Text, "*?[") {
			files, seen[pattern.Text] = append(files, pattern), true
			continue
		}
		paths, err := filepath.Glob(filepath.Join(literal.Replace(start), pattern.Text))
		if err != nil {
			return nil, fmt.Errorf("%s is no valid pattern; use * for any text, ? for one character and [a-z] for one of several", pattern.Text)
		}
		paths = slices.DeleteFunc(paths, func(path string) bool {
			info, err := os.Stat(path)
			hidden := strings.HasPrefix(filepath.Base(path), ".") && !strings.HasPrefix(filepath.Base(pattern.Text), ".")
			return err == nil && info.IsDir() || hidden
		})
		if len(paths) == 0 {
			return nil, fmt.Errorf("the pattern %s matches no file; correct it: paths start at the scenario file's folder", pattern.Text)
		}
		for _, path := range paths {
			if relative, err := filepath.Rel(start, path); err == nil && start != "" {
				path = relative
			}
			if name := filepath.ToSlash(path); !seen[name] {
				files, seen[name] = append(files, framework.Text(name)), true
			}
		}
	}
	return files, nil
}
