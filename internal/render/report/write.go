package report

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Write scores a study on the scale that it names, and replaces each of its result files in dir atomically.
func Write(dir string, results record.Results) (*Summary, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	s, err := writeRows(dir, results)
	if err != nil {
		return nil, err
	}
	if err := s.writeTables(dir); err != nil {
		return nil, err
	}
	page, err := s.document(results)
	if err != nil {
		return nil, err
	}
	return s, page.write(dir)
}

func writeRows(dir string, results record.Results) (s *Summary, err error) {
	var cause error // kept apart, since it may concern the store or either file
	err = atomicfile.Write(filepath.Join(dir, "estimates.csv"), func(estimates io.Writer) error {
		return atomicfile.Write(filepath.Join(dir, "extras.csv"), func(extras io.Writer) error {
			rows := newRowWriter(estimates, extras)
			s, cause = summarize(results, rows.visitor)
			cause = cmp.Or(cause, rows.close())
			return cause
		})
	})
	return s, cmp.Or(cause, err)
}

func (s *Summary) writeTables(dir string) error {
	if err := s.markPartial(dir); err != nil {
		return err
	}
	write := func(name string, t table.Table) error {
		return atomicfile.Write(filepath.Join(dir, name), func(w io.Writer) error { return table.Write(w, table.CSV, t) })
	}
	return cmp.Or(
		write("summary.csv", s.summaryFile()), write("timings.csv", s.timingsFile()), write("ranking.csv", s.rankingFile()),
		write("quantiles.csv", s.quantilesFile()), write("verdicts.csv", s.verdictsFile()),
		atomicfile.Write(filepath.Join(dir, "head-to-head.csv"), s.writeDuels),
		atomicfile.Write(filepath.Join(dir, "rmse-table.tex"), func(w io.Writer) error {
			return table.Write(w, table.LaTeX, withRows(s.rmseTable())...)
		}),
	)
}

// markPartial keeps a file beside the CSV files, which have no place for a
// remark, for as long as they are partial.
func (s *Summary) markPartial(dir string) error {
	const signature = "Written by tailbench, which removes this file when the study is complete.\n"
	path := filepath.Join(dir, "PARTIAL.txt")
	old, err := os.ReadFile(path)
	exists := err == nil
	switch warning := s.partialWarning(); {
	case exists && !bytes.HasSuffix(old, []byte(signature)): // the user's own
		return nil
	case warning != "":
		return atomicfile.WriteBytes(path, []byte(warning+"\n"+signature))
	case exists:
		return os.Remove(path)
	}
	return nil
}

// FileNames returns the files that Write may replace or remove in its folder.
func FileNames() []string {
	return []string{
		"estimates.csv", "extras.csv", "summary.csv", "timings.csv", "ranking.csv", "head-to-head.csv", "quantiles.csv", "verdicts.csv",
		"rmse-table.tex", "report.html", "PARTIAL.txt",
	}
}
