package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// document is a file that is valid TOML.
type document struct {
	path    string
	text    string
	tree    map[string]any
	mistake error // the first one found in its content
}

func (d *document) root() node { return node{Place{doc: d}, d.tree} }

func parseDocument(path string, content []byte) (*document, []string, error) {
	if len(content) > maxFileSize {
		return nil, nil, fmt.Errorf("%s: a scenario file holds at most %d MiB; is this a data file, for `tailbench estimate`?", path, maxFileSize>>20)
	}
	text, notes, err := decodeText(path, content)
	if err != nil {
		return nil, nil, err
	}
	if line := tooDeep(text); line > 0 {
		return nil, nil, fmt.Errorf("%s:%d: arrays, tables or dotted keys nest more than %d deep; a scenario file needs 4 at most", path, line, maxNesting)
	}
	doc := &document{path: path, text: text, tree: map[string]any{}}
	_, err = toml.Decode(text, &doc.tree)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		line := strings.Count(text[:max(0, min(syntax.Position.Start, len(text)))], "\n") + 1
		return nil, nil, fmt.Errorf("%s:%d: broken TOML: %s%s", path, line, syntax.Message, syntaxHint(strings.Split(text, "\n")[line-1]))
	} else if err != nil {
		return nil, nil, fmt.Errorf("%s: broken TOML: %w", path, err)
	}
	return doc, notes, nil
}

func syntaxHint(line string) string {
	hint := "; correct the line " + quote(strings.TrimSpace(line))
	switch {
	case strings.ContainsAny(line, "“”‘’"):
		hint += ", whose quotes must be straight"
	case strings.Contains(line, "\u00a0"):
		hint += ", which has a no-break space"
	case strings.Contains(line, `\`):
		hint += "; write a path with / or inside 'single quotes'"
	}
	return hint
}

// decodeText undoes what Windows editors do to a file.
func decodeText(path string, content []byte) (text string, notes []string, err error) {
	fallback := encoding.Nop
	switch marked := bytes.HasPrefix(content, []byte{0xff, 0xfe}) || bytes.HasPrefix(content, []byte{0xfe, 0xff}); {
	case marked || len(content) < 2:
	case content[1] == 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case content[0] == 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(content):
	case bytes.ContainsFunc(content, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }):
		line := bytes.Count(content[:bytes.IndexRune(content, utf8.RuneError)], []byte("\n")) + 1
		return "", nil, fmt.Errorf("%s:%d: this line is not UTF-8, unlike other parts of the file; save the whole file as UTF-8", path, line)
	default:
		fallback = charmap.Windows1252
		notes = append(notes, path+" is not UTF-8, and was read as Windows-1252")
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), content)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w; save it as UTF-8", path, err)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(decoded), "\ufeff")), notes, nil
}

// tooDeep returns the line at which nesting passes the limit, or 0. It runs
// before the parser, whose time and memory grow with the square of the depth.
func tooDeep(text string) int {
	depth, dots := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case '#':
			for i+1 < len(text) && text[i+1] != '\n' {
				i++
			}
		case '"', '\'':
			i = endOfString(text, i)
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(0, depth-1)
		case '.':
			dots++
		case '=', ',', '\n':
			dots = 0
		}
		if depth > maxNesting || dots > maxNesting {
			return strings.Count(text[:i], "\n") + 1
		}
	}
	return 0
}

// endOfString returns the index of the last byte of the string that opens at start.
func endOfString(text string, start int) int {
	mark := text[start]
	closing := string(mark)
	if triple := strings.Repeat(closing, 3); strings.HasPrefix(text[start:], triple) {
		closing = triple
	}
	for i := start + len(closing); i < len(text); i++ {
		switch {
		case text[i] == '\\' && mark == '"':
			i++
		case text[i] == '\n' && len(closing) == 1:
			return i
		case strings.HasPrefix(text[i:], closing):
			for i += len(closing); len(closing) > 1 && i < len(text) && text[i] == mark; { // quotes just inside the closing three
				i++
			}
			return i - 1
		}
	}
	return len(text) - 1
}
