package report

import (
	"bytes"
	_ "embed"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/atomicfile"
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

	Tables      []table.Table
	Diagnostics []framework.Diagnostic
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
	rest := section{tables: page.Tables}
	for _, diagnostic := range page.Diagnostics {
		rest.add(diagnostic.Name, DiagnosticChart(diagnostic), DiagnosticCaption(diagnostic))
	}
	d.sections = append(d.sections, rest)
	return d.write(dir)
}

// document is a report before it is drawn.
type document struct {
	title, verdict  string
	lead            section
	warnings, notes []string
	sections        []section
}

// section shows its parts in the order of its fields.
type section struct {
	title      string
	paragraphs []string
	tables     []table.Table
	figures    []*picture
	shown      int           // how many figures are seen at first; 0 for all
	undrawn    int           // figures past the limit
	folded     []table.Table // closed at first
	listing    string
}

//go:embed style.css
var styleSheet string

// The policy makes browsers enforce that the page runs and fetches nothing.
const pageStart = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
`

func (d document) write(dir string) error {
	pictures := slices.Clone(d.lead.figures)
	for _, s := range d.sections {
		pictures = append(pictures, s.figures...)
	}
	if err := saveFigures(filepath.Join(dir, figuresFolder), pictures); err != nil {
		return err
	}
	var out htmlWriter
	size := 1 << 16
	for _, p := range pictures {
		size += len(p.image.SVG) + 256
	}
	out.Grow(size)
	out.WriteString(pageStart)
	out.element("title", "", d.title)
	out.WriteString("<style>\n" + styleSheet + "</style>\n</head>\n<body>\n")
	out.element("h1", "", d.title)
	if d.verdict != "" {
		out.element("p", ` class="verdict"`, d.verdict)
	}
	out.paragraphs(` class="warning"`, d.warnings)
	out.figures(d.lead.figures)
	out.paragraphs("", d.notes)
	out.WriteString("<nav>")
	for _, s := range d.sections {
		if s.title != "" {
			out.element("a", ` href="#`+slug(s.title)+`"`, s.title)
		}
	}
	out.WriteString("</nav>\n")
	for _, s := range d.sections {
		out.section(s)
	}
	out.WriteString("</body>\n</html>\n")
	return atomicfile.WriteBytes(filepath.Join(dir, "report.html"), out.Bytes())
}

type htmlWriter struct{ bytes.Buffer }

// element escapes its text. The attributes are never a user's.
func (w *htmlWriter) element(tag, attributes, text string) {
	w.WriteString("<" + tag + attributes + ">" + table.EscapeHTML(text) + "</" + tag + ">\n")
}

func (w *htmlWriter) paragraphs(attributes string, texts []string) {
	for _, text := range texts {
		w.element("p", attributes, text)
	}
}

func (w *htmlWriter) section(s section) {
	w.WriteString("<section>\n")
	if s.title != "" {
		w.element("h2", ` id="`+slug(s.title)+`"`, s.title)
	}
	w.paragraphs("", s.paragraphs)
	for _, t := range s.tables {
		if t.Title != "" {
			w.element("h3", "", t.Title)
		}
		t.WriteHTML(&w.Buffer)
	}
	if s.shown == 0 || len(s.figures) <= s.shown*3/2 {
		w.figures(s.figures)
	} else {
		w.figures(s.figures[:s.shown])
		w.fold(strconv.Itoa(len(s.figures)-s.shown)+" more figures", func() { w.figures(s.figures[s.shown:]) })
	}
	if s.undrawn > 0 {
		w.element("p", ` class="note"`, counted(s.undrawn, "further figure")+" would not fit. Run a scenario on its own to see all of its figures.")
	}
	for _, t := range s.folded {
		w.fold(t.Title, func() { t.WriteHTML(&w.Buffer) })
	}
	if s.listing != "" {
		w.WriteString(`<pre tabindex="0">`)
		for line := range strings.Lines(s.listing) {
			w.WriteString(table.EscapeHTML(strings.TrimRight(line, "\r\n")) + "\n")
		}
		w.WriteString("</pre>\n")
	}
	w.WriteString("</section>\n")
}

func (w *htmlWriter) fold(summary string, content func()) {
	w.WriteString("<details>")
	w.element("summary", "", summary)
	content()
	w.WriteString("</details>\n")
}

func (w *htmlWriter) figures(pictures []*picture) {
	if len(pictures) == 0 {
		return
	}
	w.WriteString("<div class=\"figures\">\n")
	for _, p := range pictures {
		if p.image.Wide && !p.linked {
			w.WriteString(`<figure class="wide" tabindex="0">`)
		} else {
			w.WriteString("<figure>")
		}
		if !p.linked {
			w.Write(p.image.Inline())
		}
		w.WriteString("<figcaption>")
		if p.image.Title != "" {
			w.element("b", "", strings.TrimSuffix(p.image.Title, ".")+".")
		}
		path := figuresFolder + "/" + p.name
		w.WriteString(table.EscapeHTML(strings.Join(append([]string{p.caption}, p.image.Notes...), " ")) + ` <span class="files"><a href="` + path + `.svg">SVG</a> · <a href="` + path + `.pdf">PDF</a></span></figcaption></figure>` + "\n")
	}
	w.WriteString("</div>\n")
}
