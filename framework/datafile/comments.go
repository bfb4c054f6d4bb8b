package datafile

import (
	"bytes"
)

// commentRule takes lines such as "#love,900" as rows where labels are counted,
// and where they follow a header and no other line has a number.
func commentRule(lines [][]byte, opts Options) string {
	if isSet(opts.Comments) {
		return opts.Comments
	}
	var tagged, others [][]byte
	for _, line := range lines {
		if line = trim(line); isTag(line) {
			tagged = append(tagged, line)
		} else if line[0] != '#' {
			others = append(others, line)
		}
	}
	if opts.As == Items && len(tagged) > 0 {
		return "spaced"
	}
	if len(tagged) < 2 || len(others) > 1 {
		return "yes"
	}
	for _, sep := range []separator{tabs, semicolons, bars, commas, spaces} {
		if fit := fitOf(sep, tagged); fit.rows == len(tagged) && fitOf(sep, others).rows+fitOf(unseparated, others).rows == 0 {
			return "spaced"
		}
	}
	return "yes"
}

// isTag is true of a line that starts like a hashtag.
func isTag(line []byte) bool {
	return len(line) > 1 && line[0] == '#' && line[1] != ' ' && line[1] != '\t' && line[1] != '#' && !isSheetError(line)
}

// isComment also takes the "% " that heads KONECT and Matrix Market files, the
// latter's line of sizes, and the fence around text copied from Markdown.
func (t *text) isComment(line []byte) (is bool) {
	switch line[0] {
	case '#':
		is = t.comments == "yes" && !isSheetError(line) || t.comments == "spaced" && !isTag(line)
	case '%':
		is = !t.started && (len(line) == 1 || line[1] == ' ' || line[1] == '%' || t.graph.format != "")
	case '`':
		is = bytes.HasPrefix(line, []byte("```"))
	}
	if !is && !t.started {
		t.started = true
		return t.graph.format == matrixMarket
	}
	return is
}
