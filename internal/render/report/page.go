package report

import (
	"os"

	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Page is a report on something other than a study. It shows its parts in the
// order of its fields. All its text is plain text.
type Page struct {
	Title    string
	Verdict  string   // the answer in a sentence or two, set large
	Warnings []string // stressed
	Lead     Figure   // shown large, unless it has no Drawing; see [figure.Chart.Large]
	Notes    []string
	Sections []Section
}

// Section is a titled part of a Page.
type Section struct {
	Title      string
	Paragraphs []string
	Tables     []table.Table
	Figures    []Figure
	Folded     []table.Table // closed at first, under their titles
}

// Figure is a drawing on a page. Its caption starts with the drawing's title,
// which is not drawn.
type Figure struct {
	Name    string // of its files; equal names are numbered
	Caption string // explains every mark that the legend does not
	Drawing figure.Figure
}

// WritePage writes the page as dir/report.html, and its figures under dir/figures.
func WritePage(dir string, page Page) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	d := document{title: page.Title, verdict: page.Verdict, warnings: page.Warnings, notes: page.Notes}
	if page.Lead.Drawing != nil {
		d.lead.add(page.Lead.Name, page.Lead.Drawing, page.Lead.Caption)
	}
	for _, part := range page.Sections {
		s := section{title: part.Title, paragraphs: part.Paragraphs, tables: part.Tables, folded: part.Folded}
		for _, f := range part.Figures {
			s.add(f.Name, f.Drawing, f.Caption)
		}
		d.sections = append(d.sections, s)
	}
	return d.write(dir)
}
