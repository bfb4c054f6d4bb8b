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
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/plugins/pooled/tuning"
)

func main() {
	o := tuning.Options{Progress: os.Stderr}
	flag.Int64Var(&o.Seed, "seed", 1, "seed of the laws, the samples and the network's first weights")
	flag.IntVar(&o.Laws, "laws", 1_800_000, "number of random laws; time and memory grow with it")
	folder := flag.String("networks", "", "folder of real tables, *.dat, with a value and a count on each line")
	out := flag.String("out", "plugins/pooled/internal/blend/weights.bin", "file to write")
	flag.Parse()
	if err := tune(o, *folder, *out); err != nil {
		fmt.Fprintln(os.Stderr, "tune:", err)
		os.Exit(2)
	}
}

func tune(o tuning.Options, folder, out string) (err error) {
	if o.Laws < 100 {
		return fmt.Errorf("-laws must be at least 100, not %d", o.Laws)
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

// readTables leaves out the 2nd, 5th, … table by name, so that there are some to test on.
func readTables(folder string) (tables []framework.Sample, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) != ".dat" })
	for i, entry := range entries {
		if i%3 == 1 {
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
