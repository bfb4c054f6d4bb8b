package figure

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
)

const awkward = `</text><script>_50% & "x" (β, ξ) \`

func example() Chart {
	x := []float64{1e3, 1e4, 1e5, 1e6}
	return Chart{Title: awkward, X: Axis{Label: "n", Log: true}, Y: Axis{Label: "estimate of β"}, Layers: []Layer{
		{Name: "Clémençon", Mark: Curve, X: x, Y: []float64{0.9, 0.7, 0.6, 0.55}, Lower: []float64{0.3, 0.4, 0.45, 0.5}, Upper: []float64{1.5, 1, 0.75, 0.6}},
		{Name: "ε ≥ 1", Mark: Measured, Ink: 1, X: x, Y: []float64{0.2, 0.3, 0.4, 0.45}, Hollow: []bool{true}},
		{Name: "true β", Mark: Levels, Ink: Reference, Y: []float64{0.5}},
	}}
}

type parsedSVG struct {
	Title string `xml:"title"`
	Texts []struct {
		X    float64 `xml:"x,attr"`
		Y    float64 `xml:"y,attr"`
		Text string  `xml:",chardata"`
	} `xml:"text"`
	Paths []struct {
		Data   string `xml:"d,attr"`
		Dashes string `xml:"stroke-dasharray,attr"`
	} `xml:"path"`
}

func parse(t *testing.T, drawn Image) (svg parsedSVG) {
	t.Helper()
	if err := xml.Unmarshal(drawn.SVG, &svg); err != nil {
		t.Fatalf("%v in\n%s", err, drawn.SVG)
	}
	return svg
}

func TestNamesStayTextInSVG(t *testing.T) {
	for _, f := range []Figure{
		Chart{Title: awkward, X: Axis{Label: awkward}}, Grid{Title: awkward, Rows: []GridRow{{awkward, []Chart{example()}}}},
		Forest{Title: awkward, Rows: []Row{{Group: awkward, Name: "\x00\uffff\xff"}}},
		HeatMap{Title: awkward, Rows: []string{awkward}, Columns: []string{awkward}, Tiles: [][]Tile{{{Text: "<b>"}}}},
	} {
		drawn := f.Render()
		if svg := parse(t, drawn); svg.Title != awkward || !svg.shows(awkward) || bytes.Contains(drawn.SVG, []byte("<script")) {
			t.Errorf("the title of a %T became %q, and its texts %v", f, svg.Title, svg.Texts)
		}
	}
}

func (svg parsedSVG) shows(text string) bool {
	for _, t := range svg.Texts {
		if t.Text == text {
			return true
		}
	}
	return false
}

func TestTitlesAreNotDrawnAndOmissionsAreNoted(t *testing.T) {
	chart := example()
	if drawn := chart.Render(); parse(t, drawn).shows(awkward) || drawn.Title != awkward || len(drawn.Notes) > 0 {
		t.Errorf("%q has the notes %q", drawn.Title, drawn.Notes)
	}
	chart.Layers[0].Name, chart.Y.Most = "尾", 0.6
	if notes := strings.Join(chart.Render().Notes, " "); !strings.Contains(notes, "cannot draw 尾") || !strings.Contains(notes, "beyond the frame") {
		t.Errorf("got the notes %q", notes)
	}
}

func TestALevelLiesBetweenItsTickLabels(t *testing.T) {
	svg := parse(t, Chart{Y: Axis{Log: true}, Layers: []Layer{
		{X: []float64{5, 6}, Y: []float64{0.01, 100}},
		{Mark: Levels, Ink: Reference, Y: []float64{math.Sqrt(1000)}},
	}}.Render())
	labels := map[string]float64{}
	for _, text := range svg.Texts {
		labels[text.Text] = text.Y - 0.35*float64(smallText) // from the baseline to the middle
	}
	want, got := (labels["10"]+labels["100"])/2, math.NaN()
	for _, path := range svg.Paths {
		if path.Dashes != "" {
			if err := xml.Unmarshal([]byte("<y>"+strings.Fields(path.Data)[1]+"</y>"), &got); err != nil {
				t.Fatal(err)
			}
		}
	}
	if !(math.Abs(got-want) < 0.2) {
		t.Errorf("the level is at %g, want %g", got, want)
	}
}

func TestTickLabels(t *testing.T) {
	for want, s := range map[string]scale{
		"−0.2 −0.1 0 0.1 0.2":                 {low: -0.26, high: 0.26},
		"0.95 1.00 1.05 1.10":                 {low: 0.93, high: 1.12},
		"0 2×10^5 4×10^5 6×10^5 8×10^5":       {low: -1, high: 9e5},
		"10^3 10^4 10^5 10^6":                 {log: true, low: 2.8, high: 6.2},
		"0.02 0.05 0.1 0.2":                   {log: true, low: -1.8, high: -0.6},
		"0.11 0.12 0.13 0.14":                 {log: true, low: math.Log10(0.105), high: math.Log10(0.145)},
		"10^−200 10^−100 10^0 10^100":         {log: true, low: -250, high: 190},
		"1.000000 1.000001 1.000002 1.000003": {low: 0.9999995, high: 1.0000035},
	} {
		var labels []string
		for _, tick := range s.ticks(6) {
			labels = append(labels, strings.TrimSuffix(tick.text+"^"+tick.power, "^"))
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTrimKeepsAnOutlierFromFlatteningTheRest(t *testing.T) {
	line := Layer{X: make([]float64, 50), Y: make([]float64, 50)}
	for i := range line.X {
		line.X[i], line.Y[i] = float64(i), 1+0.01*float64(i)
	}
	line.Y[0] = 1e6
	_, y := Chart{Trim: true, Layers: []Layer{line, {Mark: Levels, Y: []float64{0.2}}}}.scales()
	if y.low > 0.2 || y.high < 1.49 || y.high > 3 {
		t.Errorf("the axis runs from %g to %g", y.low, y.high)
	}
}

func TestNoDataBreaksAFigure(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pool := []float64{
		0, 1, 1, 1 + 1e-15, 1 + 1e-8, -1, 0.5, 1e300, -1e300, math.MaxFloat64, -math.MaxFloat64, 5e-324, 1e-300, math.NaN(), math.Inf(1),
	}
	for range 900 {
		r.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
		size, choices := r.IntN(5), 1+r.IntN(5)
		number := func() float64 { return pool[r.IntN(choices)] }
		column := func() []float64 { return []float64{number(), number(), number(), number()}[:size] }
		x, y, trim := Axis{Log: r.IntN(2) == 0}, Axis{Log: r.IntN(2) == 0}, r.IntN(2) == 0
		if r.IntN(3) == 0 {
			y.Least, y.Most, y.FromZero = number(), number(), trim
		}
		for _, f := range []Figure{
			Chart{X: x, Y: y, Trim: trim, Layers: []Layer{{Name: "a", Mark: Mark(r.IntN(int(Flat) + 1)), X: column(), Y: column(), Lower: column(), Upper: column()}}},
			Forest{X: x, Trim: trim, Rows: []Row{{Value: number(), Lower: number(), Upper: number(), Box: column(), Reference: number()}}},
			HeatMap{Rows: []string{""}, Columns: []string{""}, Tiles: [][]Tile{{{Ratio: number()}}}},
		} {
			svg := parse(t, f.Render())
			for _, path := range svg.Paths {
				// Only a coordinate off the page has a sign or more than three digits.
				if slices.ContainsFunc(strings.Fields(path.Data), func(n string) bool { return strings.Contains(n, "-") || len(strings.Trim(n, "MZ")) > 5 }) {
					t.Fatalf("%+v has the path %s", f, path.Data)
				}
			}
			for _, text := range svg.Texts {
				if strings.Contains(text.Text, "NaN") || strings.Contains(text.Text, "Inf") || text.X < 0 || text.Y < 0 || text.Y > 400 {
					t.Fatalf("%+v has the text %+v", f, text)
				}
			}
		}
	}
}

func runTool(t *testing.T, name string, args ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.Command(testenv.Tool(t, name), args...)
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil || strings.Contains(complaints.String(), "Syntax") {
		t.Fatalf("%s: %v\n%s", name, err, &complaints)
	}
	return out
}

func save(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPDFEmbedsItsFontAndKeepsGreekText(t *testing.T) {
	path := save(t, "a.pdf", example().Render().PDF)
	text := string(runTool(t, "pdftotext", "-enc", "UTF-8", path, "-"))
	for _, want := range []string{"estimate of β", "Clémençon", "ε ≥ 1"} {
		if !strings.Contains(strings.ReplaceAll(text, " ", ""), strings.ReplaceAll(want, " ", "")) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
	if fonts := strings.Join(strings.Fields(string(runTool(t, "pdffonts", path))), " "); !strings.Contains(fonts, "CID TrueType Identity-H yes yes yes") {
		t.Errorf("the font is not an embedded subset: %s", fonts)
	}
}

// Two unrelated renderers must see the same picture in the two files.
func TestPDFAndSVGLookAlike(t *testing.T) {
	drawn := example().Render()
	decode := func(file []byte) image.Image {
		picture, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		return picture
	}
	fromPDF := decode(runTool(t, "pdftoppm", "-png", "-r", "288", save(t, "a.pdf", drawn.PDF)))
	fromSVG := decode(runTool(t, "rsvg-convert", "--zoom", "3", save(t, "a.svg", drawn.SVG)))
	// Blocks of 10 points leave room for kerning and for the viewer's own font.
	const block = 40
	darkness := func(picture image.Image, left, top int) (sum float64) {
		for i := range block * block {
			_, green, _, _ := picture.At(left+i%block, top+i/block).RGBA()
			sum += 1 - float64(green)/0xffff
		}
		return sum
	}
	var ink, difference float64
	for top := 0; top+block < fromPDF.Bounds().Dy(); top += block {
		for left := 0; left+block < fromPDF.Bounds().Dx(); left += block {
			a, b := darkness(fromPDF, left, top), darkness(fromSVG, left, top)
			ink, difference = ink+b, difference+math.Abs(a-b)
		}
	}
	if !(difference < 0.12*ink) {
		t.Errorf("the pictures differ by %.0f%% of their ink", 100*difference/ink)
	}
}

func BenchmarkChart(b *testing.B) {
	chart := example()
	for b.Loop() {
		chart.Render()
	}
}
