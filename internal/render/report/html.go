package report

import (
	"bytes"
	_ "embed"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/render/table"
)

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
		w.element("p", ` class="note"`, table.Plural(s.undrawn, "further figure")+" would not fit. Run a scenario on its own to see all of its figures.")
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
