package report

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/render/figure"
)

const (
	figuresFolder = "figures"
	// manifestName lists the figures that tailbench wrote, with their hashes,
	// so that it can remove those of an earlier study and nothing else.
	manifestName = ".tailbench-figures"
	maxSlug      = 80

	// Limits for one section, which keep the largest studies quick to write and to open.
	maxEmbedded = 60
	maxFigures  = 240
)

// picture is a figure on its way to the page and its files.
type picture struct {
	name    string // of its files, without the extension
	caption string
	figure  figure.Figure
	linked  bool // the page only links to it
	image   figure.Image
}

func (out *section) add(name string, f figure.Figure, caption string) {
	if len(out.figures) == maxFigures {
		out.undrawn++
		return
	}
	out.figures = append(out.figures, &picture{name: slug(name), caption: caption, figure: f, linked: len(out.figures) >= maxEmbedded})
}

// slug makes a name that is safe in any file system, URL and \includegraphics.
func slug(text string) string {
	var name []byte
	for _, r := range strings.ToLower(text) {
		switch last := len(name) - 1; {
		case 'a' <= r && r <= 'z' || '0' <= r && r <= '9':
			name = append(name, byte(r))
		case last < 0 || name[last] == '-':
		case isDigit(name[last]) && r == '.':
			name = append(name, '_')
		case isDigit(name[last]) && r == ',': // a thousands separator, or else a space follows
		default:
			name = append(name, '-')
		}
	}
	if len(name) > maxSlug { // the kind of figure is at the start, and n at the end
		name = slices.Concat(name[:maxSlug/2-1], []byte("-"), name[len(name)-maxSlug/2:])
	}
	safe := strings.TrimRight(string(name), "-_")
	if safe == "" || isDeviceName(safe) {
		return strings.TrimSuffix("figure-"+safe, "-")
	}
	return safe
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// isDeviceName reports whether Windows reserves the name, whatever its extension.
func isDeviceName(name string) bool {
	switch strings.TrimRight(name, "0123456789") {
	case "con", "prn", "aux", "nul", "com", "lpt":
		return true
	}
	return false
}

// saveFigures draws the pictures, gives them distinct names and writes their files.
func saveFigures(dir string, pictures []*picture) error {
	written := readManifest(dir)
	// A file of the user's keeps its name. One that a killed run left out of the manifest is not theirs.
	foreign := func(name string) bool {
		if written[name] != "" {
			return false
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		return err == nil && !figure.Drew(content)
	}
	taken := map[string]bool{}
	for _, p := range pictures {
		for base, number := p.name, 2; taken[p.name] || foreign(p.name+".svg") || foreign(p.name+".pdf"); number++ {
			p.name = base + "-" + strconv.Itoa(number)
		}
		taken[p.name] = true
	}
	if err := removeStale(dir, written, taken); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	lines := make([]string, len(pictures))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range pictures {
		group.Go(func() error {
			p.image = p.figure.Render()
			svg, pdf := p.image.SVG, p.image.PDF
			p.image.PDF = nil
			if p.linked {
				p.image.SVG = nil
			}
			lines[i] = manifestLine(p.name+".svg", svg) + manifestLine(p.name+".pdf", pdf)
			if err := atomicfile.WriteBytes(filepath.Join(dir, p.name+".svg"), svg); err != nil {
				return err
			}
			return atomicfile.WriteBytes(filepath.Join(dir, p.name+".pdf"), pdf)
		})
	}
	err := group.Wait()
	return errors.Join(err, atomicfile.WriteBytes(filepath.Join(dir, manifestName), []byte(strings.Join(lines, ""))))
}

func manifestLine(name string, content []byte) string {
	return name + " " + strconv.FormatUint(xxhash.Sum64(content), 16) + "\n"
}

// readManifest returns its lines by file name.
func readManifest(dir string) map[string]string {
	manifest, _ := os.ReadFile(filepath.Join(dir, manifestName)) // without one, nothing is known to be ours
	written := map[string]string{}
	for line := range strings.Lines(string(manifest)) {
		name, _, _ := strings.Cut(line, " ")
		written[name] = line
	}
	return written
}

// removeStale removes temporaries, and the figures that are not wanted any more and that nobody has edited.
func removeStale(dir string, written map[string]string, wanted map[string]bool) error {
	files, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	for _, file := range files {
		name := file.Name()
		path, stale := filepath.Join(dir, name), atomicfile.IsTemporary(name)
		if written[name] != "" && !wanted[strings.TrimSuffix(name, filepath.Ext(name))] {
			content, err := os.ReadFile(path)
			stale = err == nil && manifestLine(name, content) == written[name]
		}
		if stale {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	return nil
}
