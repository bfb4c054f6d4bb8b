// League runs every estimator at its default, and prints the tables of
// docs/league.md. Run it from the module's root:
//
//	go run ./benchmarks/league [-out DIR] [-replicates R] [-figure FILE.svg]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/plugins"
)

type options struct {
	benchmarks, out, figure string
	replicates              int64
}

func main() {
	b := bench.New(plugins.All()...)
	b.Log = os.Stderr
	opts := options{benchmarks: "benchmarks"}
	flag.StringVar(&opts.out, "out", "results", "keep the results under this folder")
	flag.StringVar(&opts.figure, "figure", "", "write the figure to this SVG file")
	flag.Int64Var(&opts.replicates, "replicates", 0, "samples in each cell, in place of the files' numbers")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := play(ctx, b, opts, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "league:", err)
		os.Exit(1)
	}
}

func play(ctx context.Context, b *bench.Bench, opts options, w io.Writer) error {
	run := func(folder, name string) ([]cell, error) {
		file := filepath.Join(opts.benchmarks, folder, name+".toml")
		results, err := b.Run(ctx, file, bench.RunOptions{Dir: filepath.Join(opts.out, name), Replicates: opts.replicates})
		if err != nil {
			return nil, err
		}
		if results.Failed > 0 {
			return nil, fmt.Errorf("%d estimates failed; see the column note of estimates.csv in %s", results.Failed, results.Dir)
		}
		return cellsOf(results)
	}
	league, err := run("league", "league")
	if err != nil {
		return err
	}
	table1, err := run("paper", "table1")
	if err != nil {
		return err
	}
	if opts.figure != "" {
		if err := os.WriteFile(opts.figure, forest(league).Render().SVG, 0o666); err != nil {
			return err
		}
	}
	return table.Write(w, table.Markdown, standingsTable(league), marginsTable(league, table1), intervalsTable(league))
}
