package engine

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/engine/cluster"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/usage"
	"github.com/tailbench/tailbench/internal/version"
)

// Request is a scenario file and what overrides it. A field left at zero overrides nothing.
type Request struct {
	File       string
	Dir        string // of the results
	Seed       *int64
	Replicates int64
	Scale      string
	Workers    int
	Shard      string // "I/N"
	DryRun     bool   // start no third-party plugin; the study can then only be previewed
}

// Study is a checked study with the host that can compute it. It must be closed.
type Study struct {
	Request
	Host *host.Host
	Plan *study.Plan

	engine   Engine
	programs []*host.Program // of third parties
}

// Plan reads a scenario file and checks it against the methods. It computes nothing.
func (e Engine) Plan(ctx context.Context, request Request) (_ *Study, err error) {
	var shard record.Shard
	if request.Shard != "" {
		if shard, err = record.ParseShard(request.Shard); err != nil {
			return nil, usage.Errorf("--shard: %w", err)
		}
	}
	if _, err := score.ParseScale(request.Scale); err != nil {
		return nil, usage.Wrap(err)
	}
	file, err := scenario.Load(request.File)
	if err != nil {
		return nil, err
	}
	file.Seed = *cmp.Or(request.Seed, &file.Seed)
	file.Scale = cmp.Or(request.Scale, file.Scale)
	request.Dir = cmp.Or(request.Dir, defaultDir(file.Name, shard))

	s := &Study{Request: request, engine: e}
	if s.Host, err = e.BuiltinHost(); err != nil {
		return nil, err
	}
	s.Host.Timeout = file.Timeout
	opts := study.Options{Version: version.String(), Replicates: request.Replicates, Shard: shard}
	if s.programs, opts.Unstarted, err = e.addPlugins(ctx, s.Host, file, request.DryRun); err == nil {
		s.Plan, err = study.NewPlan(ctx, s.Host, file, opts)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	for _, text := range s.Plan.Origin.Notes {
		e.Note("note: " + text)
	}
	return s, nil
}

// Close ends the study's plugin processes. It may be called twice.
func (s *Study) Close() { s.Host.Close() }

// defaultDir keeps any study's name inside the folder results.
func defaultDir(name string, shard record.Shard) string {
	safe := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	if strings.Trim(safe, ". ") == "" {
		safe = "_" + safe + "_"
	}
	dir := filepath.Join("results", safe)
	if shard.Count > 0 {
		return cluster.ShardDir(dir, shard)
	}
	return dir
}
