// Speed measures tailbench against its peers on this machine, and prints the
// table of docs/performance.md. Run it from the module's root:
//
//	go run ./benchmarks/speed [-baseline FILE.c] [-python PROGRAM] [-words FILE] [-runs N] [-only TEXT]
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

func main() {
	var b bench
	flag.StringVar(&b.baseline, "baseline", filepath.Join("benchmarks", "speed", "peers", "table1.c"), "C source of a step-by-step simulation of Table 1, built with cc and OpenMP")
	flag.StringVar(&b.python, "python", "python3", "the Python that has numpy and tailestim")
	flag.StringVar(&b.words, "words", "", "word frequencies, one a line (default: those of Opticks)")
	flag.IntVar(&b.runs, "runs", 3, "runs of each command, of which the fastest counts")
	only := flag.String("only", "", "measure only the rows whose name holds this text")
	flag.Parse()
	if err := b.measure(*only); err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

// bench holds what the rows share.
type bench struct {
	baseline, python, words string
	runs                    int

	dir, tailbench string
	baselineTime   float64 // once measured
}

// result is one row of the table.
type result struct {
	ours    cost
	peer    string
	verdict string
}

func (b *bench) measure(only string) (err error) {
	if b.dir, err = os.MkdirTemp("", "tailbench-speed"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir) //nolint:errcheck // scratch files
	b.tailbench = filepath.Join(b.dir, "tailbench.exe")
	if err := execute("go", "build", "-o", b.tailbench, "./cmd/tailbench"); err != nil {
		return fmt.Errorf("%w\nrun this command from the module's root", err)
	}
	fmt.Printf("%s/%s, %d processors, fastest of %d runs\n\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), b.runs)
	fmt.Println("| Work | tailbench | Peer | Ratio |\n|---|---|---|---|")
	for _, row := range b.rows() {
		if !strings.Contains(row.name, only) {
			continue
		}
		r, err := row.measure()
		if err != nil {
			return fmt.Errorf("%s: %w", row.name, err)
		}
		fmt.Printf("| %s | %s | %s | %s |\n", row.name, r.ours, r.peer, r.verdict)
	}
	return nil
}
