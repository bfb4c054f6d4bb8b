// Command tune finds the weights of the estimator pooled again. From the repository's root:
//
//	go run ./benchmarks/tune -networks FOLDER
//
// docs/pooled.md says which tables the folder held.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/plugins/pooled/tuning"
)

func main() {
	o := tuning.Options{Progress: os.Stderr}
	flag.Int64Var(&o.Seed, "seed", 1, "seed of the laws, the samples and the network's first weights")
	flag.IntVar(&o.Laws, "laws", 80_000, "number of random laws; each takes 16 kB of memory")
	flag.IntVar(&o.Epochs, "epochs", 10, "passes over the samples")
	folder := flag.String("networks", "", "folder of real tables, *.dat, with a value and a count on each line")
	out := flag.String("out", "plugins/pooled/internal/blend/weights.bin", "file to write")
	flag.Parse()
	if err := tune(o, *folder, *out); err != nil {
		fmt.Fprintln(os.Stderr, "tune:", err)
		os.Exit(2)
	}
}

func tune(o tuning.Options, folder, out string) (err error) {
	if o.Laws < 100 || o.Epochs < 1 {
		return fmt.Errorf("-laws must be at least 100 and -epochs at least 1, not %d and %d", o.Laws, o.Epochs)
	}
	if _, err := os.Stat(filepath.Dir(out)); err != nil {
		return fmt.Errorf("%w; run this from the repository's root, or give -out", err)
	}
	if folder == "" {
		fmt.Fprintln(o.Progress, "tune: without -networks, the weights will differ from the committed ones")
	} else if o.Networks, err = readTables(folder); err != nil {
		return err
	}
	return atomicfile.WriteBytes(out, tuning.Weights(o))
}

func readTables(folder string) (tables []framework.Sample, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".dat" {
			continue
		}
		data, err := datafile.Open(filepath.Join(folder, entry.Name()), datafile.Options{As: datafile.Counts})
		if err != nil {
			return nil, err
		}
		tables = append(tables, data.Sample)
	}
	if len(tables) == 0 {
		return nil, fmt.Errorf("%s holds no file *.dat", folder)
	}
	return tables, nil
}
