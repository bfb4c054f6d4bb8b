package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
	"github.com/tailbench/tailbench/internal/engine/scenario"
)

// recordedWalk writes a file that serves as a path and, being positive, as data.
func recordedWalk(t *testing.T) string {
	var text strings.Builder
	random, state := rand.New(rand.NewPCG(1, 2)), 10.0
	for range 3000 {
		state = 10 + 0.9*(state-10) + random.NormFloat64()/2
		fmt.Fprintf(&text, "%.4f\n", state)
	}
	path := filepath.Join(t.TempDir(), "walk.txt")
	if err := os.WriteFile(path, []byte(text.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBuiltinMethodsConform(t *testing.T) {
	t.Parallel()
	walk := recordedWalk(t)
	// A method that is not listed runs at its defaults, with beta = 0.7 and few resamples where it takes those.
	settings := map[string][]string{
		"exponential": {"", "k=stable", "k=2,m=1"},
		"hill":        {"resamples=20", "k=100,jitter=true,resamples=20"},
		"formula":     {"beta=0.7,survival=(j+1)^-beta"},
		"frechet":     {"beta=0.7,round=up", "beta=0.7,censor=0.2,cap=1000", "beta=0.7,bins=2,xmax=1e6"},
		"garch":       {"a=1"},
		"bessel":      {"beta=0.7", "beta=0.7,simulate=steps"},
		"splitchain":  {"", "file=FILE"},
		"visits":      {"file=FILE,set=9.5:10.5"},
		"data":        {"file=FILE", "file=FILE,resample=true"},
	}
	each := func(name string, schema framework.Schema, check func(*testing.T, framework.Params)) {
		list, listed := settings[name]
		if !listed {
			var usual []string
			for _, p := range schema.Params {
				if value, ok := map[string]string{"beta": "0.7", "resamples": "20"}[p.Name]; ok {
					usual = append(usual, p.Name+"="+value)
				}
			}
			list = []string{strings.Join(usual, ",")}
		}
		for _, setting := range list {
			t.Run(name+":"+setting, func(t *testing.T) {
				t.Parallel()
				_, params, err := scenario.ParseSpec(name + ":" + setting)
				if err != nil {
					t.Fatal(err)
				}
				if _, ok := params["file"]; ok {
					params["file"] = framework.Text(walk)
				}
				check(t, params)
			})
		}
	}
	for _, plugin := range builtins().Plugins {
		for _, e := range plugin.Estimators {
			schema, _ := framework.SchemaOf(e) // the checks report a bad one
			each(e.Describe().Name, schema, func(t *testing.T, p framework.Params) { conformance.Estimator(t, e, p) })
		}
		for _, s := range plugin.Sources {
			schema, _ := framework.SchemaOf(s)
			each(s.Describe().Name, schema, func(t *testing.T, p framework.Params) { conformance.Source(t, s, p) })
		}
	}
}
