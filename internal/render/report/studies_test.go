package report

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/recordtest"
	"github.com/tailbench/tailbench/internal/render/table"
)

const awkward = `<script>_50% & "x"`

// simulated gives entry i a standard deviation of (i+1)/√n around the truth, or around 1.
func simulated(cells ...record.Cell) recordtest.Results {
	r := rand.New(rand.NewPCG(1, 1))
	noise := make([]float64, 1<<16)
	for i := range noise {
		noise[i] = r.NormFloat64()
	}
	return recordtest.Results{
		Plan: record.Study{Name: "test", Seed: 1, Level: 0.95, Cells: cells, Origin: record.Origin{File: "test.toml"}},
		Fill: func(cell record.Cell, entry int, row *record.Row) bool {
			center := cell.Entries[entry].Truth
			if center == 0 {
				center = 1
			}
			sd := float64(entry+1) / math.Sqrt(float64(cell.N))
			row.Beta, row.SE = center+sd*noise[(row.Replicate+4099*int64(entry)+cell.N)%(1<<16)], sd*(1+1e-6*float64(row.Replicate))
			row.Lower, row.Upper, row.Threshold, row.Used = row.Beta-1.96*sd, row.Beta+1.96*sd, math.Exp(3), 973
			row.EstimateTime, row.DrawTime = time.Duration(entry+1)*time.Microsecond, time.Millisecond
			return true
		},
		Stored: map[string][]record.Diagnosed{},
	}
}

// altered changes rows after they are filled.
func altered(results recordtest.Results, change func(entry int, row *record.Row) bool) recordtest.Results {
	fill := results.Fill
	results.Fill = func(cell record.Cell, entry int, row *record.Row) bool {
		return fill(cell, entry, row) && change(entry, row)
	}
	return results
}

// withCurves stores a diagnostic for that many replicates of every entry.
func withCurves(results recordtest.Results, replicates int) recordtest.Results {
	for _, cell := range results.Plan.Cells {
		for _, entry := range cell.Entries {
			phase := float64(crc32.ChecksumIEEE([]byte(entry.Key)))
			for replicate := 1; replicate <= replicates; replicate++ {
				series := framework.Series{Name: entry.Label}
				for i := range 200 {
					series.X = append(series.X, float64(i+1))
					series.Y = append(series.Y, 1+math.Sin(phase+float64(i)/9)/4+float64(replicate)/100)
				}
				results.Stored[entry.Key] = append(results.Stored[entry.Key], record.Diagnosed{
					Replicate:   int64(replicate),
					Diagnostics: []framework.Diagnostic{{Name: "../curve", Title: "curve", XLabel: entry.Label, OfBeta: true, Series: []framework.Series{series}}},
				})
			}
		}
	}
	return results
}

// tableOne has the shape of the paper's table: a scenario, and a k, for each cell.
func tableOne(replicates int64) recordtest.Results {
	var cells []record.Cell
	for _, beta := range []float64{0.5, 0.7, 0.9} {
		for power := 3; power <= 6; power++ {
			cell := recordtest.Cell(fmt.Sprint("bessel beta=", beta), int64(math.Pow10(power)), replicates, beta, fmt.Sprint("exponential k=", power), "occupation")
			cell.Scenario = fmt.Sprint("cell", len(cells))
			cells = append(cells, cell)
		}
	}
	return simulated(cells...)
}

// large has that many scenarios of 20 cells, and 10 estimators, with long names.
func large(scenarios int, replicates int64) recordtest.Results {
	var estimators []string
	for i := range 10 {
		estimators = append(estimators, fmt.Sprintf("estimator-%s%d", strings.Repeat("long-", i), i))
	}
	var cells []record.Cell
	for i := range 20 * scenarios {
		beta := 0.5 * float64(i/4%5+1)
		scenario := fmt.Sprintf("law%d%s beta=%g*", i/20, strings.Repeat("-with-a-long-name", i/20%4), beta)
		cell := recordtest.Cell(scenario, int64(math.Pow10(3+i%4)), replicates, beta, estimators...)
		cells = append(cells, cell)
	}
	return withCurves(simulated(cells...), 1)
}

// hostile has awkward text in every place that a user or a plugin can fill.
func hostile() recordtest.Results {
	var cells []record.Cell
	for i, name := range []string{awkward, "=1+1", "../x", "\x1b[2J</pre></svg><img src=x>", "nul"} {
		cell := recordtest.Cell(fmt.Sprint("s", i), 100, 30, 1, "a", "b")
		cell.Scenario, cell.Params = name, record.Settings{{Key: "file", Value: name}}
		cell.Entries[1].Label = name
		cells = append(cells, cell)
	}
	results := withCurves(altered(simulated(cells...), func(entry int, row *record.Row) bool {
		if entry == 1 && row.Replicate == 1 {
			row.Estimate = framework.Undefined("=cmd|\x1b" + awkward)
		}
		return true
	}), 1)
	results.Plan.Name = awkward
	results.Plan.Origin = record.Origin{
		File: awkward, Text: "name = '</pre>" + awkward + "'\r\n", Notes: []string{awkward}, Inputs: []record.Input{{Name: awkward}},
	}
	return results
}

func write(t *testing.T, dir string, results record.Results) *Summary {
	t.Helper()
	s, err := Write(dir, results)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func printed(t *testing.T, results record.Results, format table.Format) string {
	t.Helper()
	var out strings.Builder
	s, err := Score(results)
	if err == nil {
		err = s.Print(&out, format)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// expectText takes any run of spaces and line breaks for one space.
func expectText(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("%q is not in\n%.6000s", want, text)
		}
	}
}

// sweptStudy has two methods at k = 5, 10 and so on, and one that is not swept, in that many cells.
// Their errors are least at k = 50 and 100.
func sweptStudy(cells, values int, replicates int64) recordtest.Results {
	estimators := []string{"auto"}
	for _, method := range []string{"hill", "moment"} {
		for i := range values {
			estimators = append(estimators, fmt.Sprintf("%s k=%d*", method, 5*(i+1)))
		}
	}
	var planned []record.Cell
	for i := range cells {
		planned = append(planned, recordtest.Cell(fmt.Sprintf("burr beta=2 rho=%d*", -1-i), 5000, replicates, 2, estimators...))
	}
	return altered(simulated(planned...), func(entry int, row *record.Row) bool {
		method, k := (entry-1)/values+1, float64(5*((entry-1)%values+1))
		row.Beta = 2 + 0.1*float64(method)*(1+math.Abs(math.Log(k/float64(50*method))))*(1+float64(row.Replicate%7)/1e3)
		if entry == 0 {
			row.Beta = 2.3
		}
		return true
	})
}
