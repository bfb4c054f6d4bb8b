package paper

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/plugins"
)

var builtins *bench.Bench

func TestMain(m *testing.M) {
	// The race detector otherwise waits a second in every process that ends.
	_ = os.Setenv("GORACE", os.Getenv("GORACE")+" atexit_sleep_ms=0")
	builtins = bench.New(plugins.All()...)
	m.Run()
}

// run runs a scenario file, with its own replicates for 0, and returns its results folder and the rows of its estimates.csv.
func run(t *testing.T, file string, replicates int64) (dir string, rows []row) {
	t.Helper()
	results, err := builtins.Run(t.Context(), file, bench.RunOptions{Dir: t.TempDir(), Replicates: replicates})
	if err != nil || results.Failed > 0 {
		t.Fatalf("%s: %v; %+v", file, err, results)
	}
	return results.Dir, readCSV(t, filepath.Join(results.Dir, "estimates.csv"))
}

// row is a line of a CSV file, by the names of its columns.
type row map[string]string

func readCSV(t *testing.T, name string) []row {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	rows := make([]row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = row{}
		for j, column := range records[0] {
			rows[i][column] = record[j]
		}
	}
	return rows
}

func (r row) number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		panic(fmt.Sprintf("column %s of %v: %v", column, r, err))
	}
	return x
}

// cells groups the rows of the scenarios whose names start with prefix, by cell and estimator.
func cells(t *testing.T, rows []row, prefix string, want int) map[string][]row {
	t.Helper()
	groups := map[string][]row{}
	for _, r := range rows {
		if strings.HasPrefix(r["scenario"], prefix) {
			key := strings.Join([]string{r["scenario"], r["source_params"], "n=" + r["n"], r["estimator"], r["estimator_params"]}, " ")
			groups[key] = append(groups[key], r)
		}
	}
	if len(groups) != want {
		t.Fatalf("%d cells under %q, want %d", len(groups), prefix, want)
	}
	return groups
}

// estimates returns those that are defined.
func estimates(rows []row) (values []float64) {
	for _, r := range rows {
		if r["status"] == "ok" {
			values = append(values, r.number("estimate"))
		}
	}
	return values
}
