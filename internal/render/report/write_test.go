package report

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/recordtest"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

func TestFilesOfASmallStudy(t *testing.T) {
	known, data := recordtest.Cell("zeta beta=0.5 x=a,b", 1000, 2, 0.5, "exp k=2* m=0", "=occ"), recordtest.Cell("data", 7, 1, 0, "hill", "bad")
	rows := map[string][]framework.Estimate{
		"exp": {
			{Beta: 0.75, SE: 0.125, Lower: 0, Upper: 1.5, Threshold: 7.38905609893065, Used: 12, Extras: []framework.Extra{{Name: "p", Value: -0.5}}},
			{Beta: -0.25, SE: 0.1, Lower: -0.5, Upper: 0, Note: "a \"remark\",\nin two lines", Extras: []framework.Extra{{Name: "k", Value: 0}}},
		},
		"=occ": {{Beta: 0}, {Status: framework.StatusUndefined, Beta: 9, SE: 1, Upper: 2, Note: "-no return", Xi: framework.Xi{Given: true, Value: -0.5}}},
		"hill": {{Beta: 1e-7, Threshold: 1e300, Verdict: framework.CutOff}},
		"bad":  {{Status: framework.StatusFailed, Note: "crashed"}},
	}
	known.Quantiles = []record.TrueQuantile{{Exceedance: 0.012, Size: 7.38905609893065}} // where Weissman's formula gives the threshold
	results := simulated(known, data)
	results.Fill = func(cell record.Cell, entry int, row *record.Row) bool {
		extras := row.Extras
		row.Estimate, row.EstimateTime, row.DrawTime = rows[cell.Entries[entry].Label][row.Replicate-1], 1500, 2e9
		row.Extras = append(extras, row.Extras...)
		return true
	}
	dir := t.TempDir()
	if s := write(t, dir, results); s.Failed() != 1 || s.Missing() != 0 {
		t.Errorf("%d failed and %d are missing", s.Failed(), s.Missing())
	}
	const zeta = `zeta,zeta,"beta=0.5;x=a,b",1000,`
	for name, want := range map[string]string{
		"estimates.csv": "scenario,source,source_params,n,replicate,estimator,method,estimator_params,truth,status,estimate,se,lower,upper,threshold,used,note,xi\n" +
			zeta + "1,exp,exp,k=2;m=0,0.5,ok,0.75,0.125,0,1.5,7.38905609893065,12,,1.3333333333333333\n" +
			zeta + "1,'=occ,'=occ,,0.5,ok,0,,,,,,,\n" +
			zeta + `2,exp,exp,k=2;m=0,0.5,ok,-0.25,0.1,-0.5,0,,,"a ""remark"", in two lines",-4` + "\n" +
			zeta + "2,'=occ,'=occ,,0.5,undefined,,,,,,,'-no return,-0.5\n" +
			"data,data,,7,1,hill,hill,,,ok,1e-07,,,,1e+300,,,10000000\n" +
			"data,data,,7,1,bad,bad,,,failed,,,,,,,crashed,\n",
		"extras.csv": "scenario,source,source_params,n,replicate,estimator,method,estimator_params,name,value\n" +
			zeta + "1,exp,exp,k=2;m=0,p,-0.5\n" + zeta + "2,exp,exp,k=2;m=0,k,0\n",
		// By hand: the errors are 0.25 and −0.75, so MSE = 0.3125 ± 0.25. The interval scores are 1.5 and 0.5 + 40 · 0.5.
		"summary.csv": "scenario,source,source_params,n,estimator,method,estimator_params,truth,replicates,ok,undefined,failed,mean," +
			"bias,bias_mcse,variance,variance_mcse,rmse,rmse_mcse,coverage,coverage_mcse,width,scale,median_error,median_abs_error,interval_score\n" +
			zeta + "exp,exp,k=2;m=0,0.5,2,2,0,0,0.25,-0.25,0.5,0.5,0.39528470752104744,0.5590169943749475,0.22360679774997896,0.5,0.3535533905932738,1,beta,-0.25,0.5,10.999999999999991\n" +
			zeta + "'=occ,'=occ,,0.5,2,1,1,0,0,-0.5,,,,0.5,,,,,beta,-0.5,0.5,\n" +
			"data,data,,7,hill,hill,,,1,1,0,0,1e-07,,,,,,,,,,beta,,,\n" +
			"data,data,,7,bad,bad,,,1,0,0,1,,,,,,,,,,,beta,,,\n",
		"quantiles.csv": "scenario,source,source_params,n,estimator,method,estimator_params,exceedance,truth,ok,median_log_error,median_abs_log_error,coverage\n" +
			zeta + "exp,exp,k=2;m=0,0.012,7.38905609893065,1,0,0,\n" + zeta + "'=occ,'=occ,,0.012,7.38905609893065,0,,,\n",
		"verdicts.csv": "scenario,source,source_params,n,estimator,method,estimator_params,verdict,share\ndata,data,,7,hill,hill,,cut off,1\n",
		"head-to-head.csv": "scenario,source,source_params,n,estimator,method,estimator_params,rival,rival_method,rival_params," +
			"shared,only_estimator,only_rival,difference,difference_mcse,verdict\n" + zeta + "exp,exp,k=2;m=0,'=occ,'=occ,,1,1,0,-0.1875,,too few\n",
	} {
		if got := read(t, dir, name); got != want {
			t.Errorf("%s holds\n%s\nwant\n%s", name, got, want)
		}
	}
	expectText(t, read(t, dir, "timings.csv"), "replicates,seconds_per_sample,seconds_per_estimate", "k=2;m=0,2,2,1.5e-06")
	expectText(t, read(t, dir, "ranking.csv"), "league,rank,estimator,estimator_params,rmse_ratio,rmse_ratio_mcse,rmse_ratio_ok,cells,wins 1,1,exp,k=2,1,,1,1,0",
		"1,2,'=occ,,1.1401", ",0.894427190999")
	expectText(t, read(t, dir, "report.html"), ">Extreme quantiles</h2>", ">Verdicts</h2>", ">median absolute error</th>")
	if got := printed(t, results, table.CSV); got != read(t, dir, "summary.csv") {
		t.Errorf("the printed CSV is not summary.csv:\n%s", got)
	}
}

func TestAScaleChangesTheScoresAndNotTheEstimates(t *testing.T) {
	results := altered(simulated(recordtest.Cell("s", 100, 2, 4, "a")), func(_ int, row *record.Row) bool {
		row.Estimate = framework.Estimate{Beta: 2}
		if row.Replicate == 2 {
			row.Estimate = framework.Estimate{Status: framework.StatusUndefined, Xi: framework.Xi{Given: true}}
		}
		return true
	})
	onBeta, onXi := t.TempDir(), t.TempDir()
	write(t, onBeta, results)
	results.Plan.Scale = "xi"
	write(t, onXi, results)
	expectText(t, read(t, onBeta, "summary.csv"), ",4,2,1,1,0,2,-2,", ",beta,-2,2,")
	expectText(t, read(t, onXi, "summary.csv"), ",0.25,2,2,0,0,0.25,0,", ",xi,0,0.25,")
	expectText(t, read(t, onXi, "estimates.csv"), read(t, onBeta, "estimates.csv")[:100], ",4,ok,2,,,,,,,0.5", ",4,undefined,,,,,,,,0")
	expectText(t, read(t, onXi, "report.html"), "scored on ξ", "--scale xi")
	results.Plan.Scale = "gamma"
	if _, err := Score(results); err == nil {
		t.Error("an unknown scale is scored")
	}
}

func TestRowsKeepTheirOrderAcrossBatches(t *testing.T) {
	const replicates = 3*batchesInFlight*batchRows + 1
	dir := t.TempDir()
	write(t, dir, altered(simulated(recordtest.Cell("s", 100, replicates, 1, "a", "b")), func(entry int, row *record.Row) bool {
		row.Beta = float64(2*row.Replicate) + float64(entry)
		row.Extras = append(row.Extras, framework.Extra{Name: "same", Value: row.Beta})
		return true
	}))
	for name, column := range map[string]int{"estimates.csv": 10, "extras.csv": 9} {
		rows, err := csv.NewReader(strings.NewReader(read(t, dir, name))).ReadAll()
		if err != nil || len(rows) != 2*replicates+1 {
			t.Fatalf("%s has %d rows (%v)", name, len(rows), err)
		}
		for i, row := range rows[1:] {
			if row[column] != strconv.Itoa(i+2) {
				t.Fatalf("row %d of %s is %v", i+1, name, row)
			}
		}
	}
}

func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[filepath.ToSlash(path[len(dir)+1:])] = read(t, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func expectSameFiles(t *testing.T, got, want map[string]string) {
	t.Helper()
	for name, content := range want {
		if got[name] != content {
			t.Errorf("%s differs or is missing", name)
		}
	}
	for name := range got {
		if _, wanted := want[name]; !wanted {
			t.Errorf("%s is left over", name)
		}
	}
}

func TestAFolderHoldsTheCurrentStudyAndTheUsersFiles(t *testing.T) {
	used, fresh := t.TempDir(), t.TempDir()
	write(t, used, altered(tableOne(30), func(_ int, row *record.Row) bool { return row.Replicate < 25 }))
	expectText(t, read(t, used, "PARTIAL.txt"), "576 of 720")
	mine := map[string]string{
		"notes.txt":                             "mine",
		"figures/kept.svg":                      read(t, used, "figures", "cost.svg"),
		"figures/heat-map-mine.pdf":             "mine",
		"figures/rmse-by-n-bessel-beta-0_5.svg": read(t, used, "figures", "rmse-by-n-bessel-beta-0_5.svg") + "<!-- edited -->",
	}
	for name, content := range mine {
		if err := os.WriteFile(filepath.Join(used, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{".estimates.csv.tailbench-tmp", "figures/.gone.svg.tailbench-tmp"} {
		if err := os.WriteFile(filepath.Join(used, name), []byte("of a killed run"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write(t, used, hostile())
	write(t, fresh, hostile())
	want := filesIn(t, fresh)
	for name, content := range mine {
		want[name] = content
	}
	expectSameFiles(t, filesIn(t, used), want)
}

func TestAUsersFigureKeepsItsName(t *testing.T) {
	dir := t.TempDir()
	figures := filepath.Join(dir, "figures")
	if err := errors.Join(os.Mkdir(figures, 0o700), os.WriteFile(filepath.Join(figures, "cost.pdf"), []byte("mine"), 0o600)); err != nil {
		t.Fatal(err)
	}
	write(t, dir, hostile())
	first := filesIn(t, dir)
	if first["figures/cost.pdf"] != "mine" || !strings.HasPrefix(first["figures/cost-2.pdf"], "%PDF") {
		t.Errorf("cost.pdf holds %.10q and cost-2.pdf %.10q", first["figures/cost.pdf"], first["figures/cost-2.pdf"])
	}
	// As after a kill between the figures and their manifest.
	if err := os.Remove(filepath.Join(figures, manifestName)); err != nil {
		t.Fatal(err)
	}
	write(t, dir, hostile())
	expectSameFiles(t, filesIn(t, dir), first)
}

func TestFileNamesAreSafe(t *testing.T) {
	outer := t.TempDir()
	write(t, filepath.Join(outer, "out"), hostile())
	safe := regexp.MustCompile(`^out/(figures/)?([a-z0-9][a-z0-9_-]*\.[a-z]+|\.tailbench-figures)$`)
	for name := range filesIn(t, outer) {
		if !safe.MatchString(name) {
			t.Errorf("wrote %q", name)
		}
	}
	for name, want := range map[string]string{"NUL": "figure-nul", "尾": "figure", "a beta=0.5, n = 1,000": "a-beta-0_5-n-1000", strings.Repeat("x", 999) + "y": strings.Repeat("x", 39) + "-" + strings.Repeat("x", 39) + "y"} {
		if got := slug(name); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

type damaged struct{ recordtest.Results }

var errDamaged = errors.New("damaged")

func (d damaged) EachReplicate(cell record.Cell, visit scoring.Visitor) error {
	return errors.Join(d.Results.EachReplicate(cell, visit), errDamaged)
}

func TestAnUnreadableStoreLeavesTheOldFiles(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, hostile())
	before := filesIn(t, dir)
	if _, err := Write(dir, damaged{tableOne(3000)}); !errors.Is(err, errDamaged) || strings.Contains(err.Error(), "cannot write") {
		t.Errorf("got the error %v", err)
	}
	expectSameFiles(t, filesIn(t, dir), before)
}

func TestAFullDiskStopsTheRows(t *testing.T) {
	for _, replicates := range []int64{1, 100_000} {
		reader, full := io.Pipe()
		reader.CloseWithError(io.ErrShortWrite)
		rows := newRowWriter(full, io.Discard)
		_, readErr := summarize(simulated(recordtest.Cell("s", 100, replicates, 1, "a")), rows.visitor)
		if err := rows.close(); !errors.Is(err, io.ErrShortWrite) || (readErr != nil) != (replicates > 1) {
			t.Errorf("with %d replicates, reading ended with %v and writing with %v", replicates, readErr, err)
		}
	}
}

func TestAStudyWithoutRowsStillHasItsFiles(t *testing.T) {
	dir := t.TempDir()
	s := write(t, dir, altered(tableOne(5), func(int, *record.Row) bool { return false }))
	if lines := slices.Collect(strings.Lines(read(t, dir, "summary.csv"))); s.Missing() != 120 || len(lines) != 25 || !strings.HasSuffix(lines[1], ",0,0,0,0,,,,,,,,,,,beta,,,\n") {
		t.Errorf("%d are missing, and the summary is %q", s.Missing(), lines)
	}
	expectText(t, read(t, dir, "report.html"), "PARTIAL: only 0 of 120")
}

func BenchmarkWrite(b *testing.B) {
	for name, results := range map[string]record.Results{
		"table1":   withCurves(tableOne(2000), 1),
		"one-cell": withCurves(simulated(recordtest.Cell("zeta", 10_000, 20_000, 0.8, "a", "b", "c")), 1),
		"large":    large(10, 100),
		"sweep":    sweptStudy(1, 200, 2000),
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Write(b.TempDir(), results); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
