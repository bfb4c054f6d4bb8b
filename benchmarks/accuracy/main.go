// Accuracy prints the league tables of docs/accuracy.md from runs of
// chains.toml and iid.toml, and exits with 1 if pooled misses a target.
//
//	go run ./benchmarks/accuracy results/accuracy-chains results/accuracy-iid
package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const champion = "pooled"

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(dirs []string, stdout, stderr io.Writer) (status int) {
	if len(dirs) == 0 {
		fmt.Fprintln(stderr, "usage: go run ./benchmarks/accuracy RESULTS_DIR...")
		return 2
	}
	for _, dir := range dirs {
		cells, err := load(filepath.Join(dir, "estimates.csv"))
		if err != nil {
			fmt.Fprintln(stderr, err)
			return 2
		}
		for _, suite := range byEstimators(cells) {
			printLeague(stdout, suite)
			if !printTargets(stdout, targetsFor(suite)) {
				status = 1
			}
		}
	}
	return status
}

func load(name string) ([]*cell, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	cells, err := readCells(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return cells, nil
}

// byEstimators groups the cells in which the same estimators ran.
func byEstimators(cells []*cell) (suites [][]*cell) {
	for _, c := range cells {
		at := slices.IndexFunc(suites, func(suite []*cell) bool { return slices.Equal(suite[0].estimators, c.estimators) })
		if at < 0 {
			at, suites = len(suites), append(suites, nil)
		}
		suites[at] = append(suites[at], c)
	}
	return suites
}

func printLeague(w io.Writer, cells []*cell) {
	printHeader(w, slices.Concat([]string{"Law", "n"}, cells[0].estimators, []string{"Ratio", "Coverage", "Width"})...)
	for _, c := range cells {
		row := []string{c.law(), c.n}
		for _, estimator := range c.estimators {
			row = append(row, c.rmse(estimator).String())
		}
		printRow(w, append(row, c.ratioToBest().String(), c.coverage().String(), fmt.Sprintf("%.2g", c.medianWidth()))...)
	}
	row := []string{"**pooled over this**", ""}
	for _, estimator := range cells[0].estimators {
		row = append(row, meanRatio(cells, func(*cell) string { return estimator }).String())
	}
	printRow(w, append(row, meanRatio(cells, (*cell).bestRival).String(), "", "")...)
	fmt.Fprintln(w)
}

func printTargets(w io.Writer, targets []target) (allMet bool) {
	printHeader(w, "Target", "Measured", "Met")
	allMet = true
	for _, t := range targets {
		verdict := "yes"
		if !t.met {
			verdict, allMet = "**no**", false
		}
		printRow(w, t.claim, t.figure.String(), verdict)
	}
	fmt.Fprintln(w)
	return allMet
}

func printHeader(w io.Writer, names ...string) {
	printRow(w, names...)
	fmt.Fprintln(w, strings.Repeat("|---", len(names))+"|")
}

func printRow(w io.Writer, fields ...string) { fmt.Fprintln(w, "| "+strings.Join(fields, " | ")+" |") }

// String rounds to the first digit of the error.
func (m measure) String() string {
	if math.IsInf(m.value, 1) {
		return "no answer"
	}
	if !(m.se > 0) {
		return fmt.Sprintf("%g", m.value)
	}
	decimals := max(0, -int(math.Floor(math.Log10(m.se/0.95))))
	return fmt.Sprintf("%.*f ± %.*f", decimals, m.value, decimals, m.se)
}
