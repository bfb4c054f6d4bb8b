package datafile

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// graphHeader is what the comments at the top of an edge list say.
type graphHeader struct {
	format     string // empty if there are none such
	undirected bool
	bipartite  bool  // the two columns number different nodes
	edges      int64 // of a Matrix Market file; 0 if unknown
}

const matrixMarket = "Matrix Market"

func readGraphHeader(lines [][]byte) (g graphHeader) {
	for i, line := range lines {
		text := strings.ToLower(string(trim(line)))
		words := strings.Fields(strings.TrimLeft(text, "%#"))
		switch {
		case text[0] != '%' && text[0] != '#':
			if g.format == matrixMarket && len(words) == 3 {
				g.edges, _ = strconv.ParseInt(words[2], 10, 64)
				g.bipartite = words[0] != words[1]
			}
			return g
		case len(words) == 0:
		case i == 0 && words[0] == "matrixmarket" && slices.Contains(words, "coordinate"):
			g.format, g.undirected = matrixMarket, !slices.Contains(words, "general")
		case i == 0 && text[0] == '%' && among(words[0], "sym asym bip"):
			g.format, g.undirected, g.bipartite = "KONECT", words[0] == "sym", words[0] == "bip"
		case g.format == matrixMarket:
		case words[0] == "fromnodeid", words[0] == "srcnid", words[0] == "nodes:" && slices.Contains(words, "edges:"):
			g.format = "SNAP"
		case strings.Contains(text, "undirected graph"):
			g.undirected = true
		}
	}
	return g
}

// areEnds is true of the names of an edge's two columns.
func areEnds(from, to string) bool {
	for _, ends := range [][2]string{
		{"from source src origin", "to target dst dest destination tgt trg"}, {"sender", "receiver recipient"},
		{"citing", "cited"}, {"follower", "followee followed following"}, {"caller", "callee"},
	} {
		if hasWord(from, ends[0]) && hasWord(to, ends[1]) {
			return true
		}
	}
	for _, marks := range [][2]string{{"1", "2"}, {"_a", "_b"}, {"A", "B"}} {
		stem, isFirst := strings.CutSuffix(from, marks[0])
		if isFirst && to == stem+marks[1] && (isIdentifier(stem) || endsIn(stem, "protein gene author person actor")) {
			return true
		}
	}
	return false
}

func isPeer(name string) bool {
	return hasWord(name, "follower followee friend neighbor neighbour peer contact target to cited parent")
}

// edgeList proposes two columns of nodes.
func (c *chooser) edgeList() []reading {
	asked := c.opts.As == Edges
	if c.givenEnd != nil {
		return []reading{{as: Edges, value: c.given, beside: []*column{c.givenEnd}, evidence: stated}}
	}
	columns := where(c.free(), func(col *column) bool { return !c.isRowNames(col) && len(col.cells) > 0 })
	if c.given != nil || len(columns) < 2 {
		return nil
	}
	from, to, named := columns[0], columns[1], false
	const mostNames = 50 // searched for a pair
	for _, a := range columns[:min(len(columns), mostNames)] {
		for _, b := range columns[:min(len(columns), mostNames)] {
			if !named && a != b && areEnds(a.name, b.name) {
				from, to, named = a, b, true
			}
		}
	}
	r := reading{as: Edges, value: from, beside: []*column{to}, why: "the columns " + listColumns([]*column{from, to}) + " may be the ends of edges"}
	isNodes := func(col *column) bool {
		return areWhole(col.numbers) && col.role != valueRole && col.role != countRole && !col.holdsDates() && (named || c.from.graph.format != "" || !col.holdsFlags())
	}
	others := where(c.candidates, func(col *column) bool { return col != from && col != to })
	shared, simple := c.overlap(from, to)
	switch {
	case asked && (named || !c.hasNames() || len(columns) == 2 || isIdentifier(from.name) && isIdentifier(to.name) || shared > 0):
		r.evidence = plausible
	case asked:
		r.evidence, r.refusal = plausible, fmt.Errorf("it is not plain which columns hold the ends of the edges; name both, as in %s", c.opts.spell("column", "FROM,TO"))
	case !isNodes(from) || !isNodes(to) || from.numeric != to.numeric, len(columns) > 4 && !c.hasNames():
		return nil
	case c.from.graph.format == matrixMarket, c.from.graph.format != "" && (from.repeats() || len(c.body) < 20 && !c.shapeOf(pair{value: from, count: to}).isHistogram() || named):
		r.evidence = stated
	case !from.repeats() && !to.repeats() && shared == 0:
		return nil
	case named && len(others) == 0:
		r.evidence = stated
	case !from.numeric:
		if !named && shared == 0 {
			return nil
		}
		r.evidence = possible
	case named:
		r.evidence, r.explains = plausible, []*column{from, to}
	case !simple || !from.repeats() && !isIdentifier(from.name) && (isDistinct(to.numbers) || shared < 0.5 || neverRise(to.numbers) || !slices.IsSorted(to.numbers) && to.spread() > 10):
		return nil
	case from.role != labelRole && to.role != labelRole:
		if !c.hasNames() && from.repeats() && countFunc(from.numbers, isYear) < len(from.numbers) {
			r.evidence = plausible
		} else if shared >= 0.5 && len(columns) <= 3 {
			r.evidence = possible
		}
		if r.evidence == plausible && len(c.body) >= 30 && to.distinct(nil) >= 10 && (shared >= 0.5 || to.spread() < 10) {
			r.explains = []*column{from, to}
		}
	default:
		if r.evidence = c.weighIdentifiers(from, to, shared); isPeer(from.name) || isPeer(to.name) {
			r.explains = []*column{from, to}
		}
	}
	if r.evidence == none {
		return nil
	}
	return []reading{r}
}

// weighIdentifiers judges "user_id,follower", where a column of identifiers repeats beside whole numbers.
func (c *chooser) weighIdentifiers(ids, other *column, shared float64) evidence {
	if !isIdentifier(ids.name) {
		ids, other = other, ids
	}
	switch {
	case !isIdentifier(ids.name) || !ids.repeats():
		return none
	case isPeer(ids.name) || isPeer(other.name):
		return plausible
	case other.role == labelRole:
		return none // users and the items that they rate are two kinds of node, which are counted apart
	case shared >= 0.5 && other.spread() < 10:
		return plausible
	}
	return none
}

// overlap returns the share of the nodes in one column that are also in the
// other, and whether nearly all edges differ.
func (c *chooser) overlap(from, to *column) (shared float64, simple bool) {
	starts, edges := map[string]bool{}, map[[2]string]bool{}
	for _, r := range c.body {
		starts[string(r.cell(from.index))] = true
		edges[[2]string{string(r.cell(from.index)), string(r.cell(to.index))}] = true
	}
	both := to.distinct(func(cell []byte) bool { return starts[string(cell)] })
	return float64(both) / float64(max(1, to.distinct(nil))), 10*len(edges) >= 8*len(c.body)
}

// degrees counts the edges at each node. A loop counts at both of its ends, and
// an edge as often as it is listed.
type degrees struct {
	*collector
	nodes counter
}

func (g *degrees) add(r *row) error {
	from, to := nodeName(r.cell(g.value.index)), nodeName(r.cell(g.beside[0].index))
	if len(from) == 0 || len(to) == 0 || g.value.numeric && (!isDigit(from[0]) && isMissing(from) || !isDigit(to[0]) && isMissing(to)) {
		g.missing++
		return nil
	}
	if err := g.checkKinds(r, g.value, g.beside[0]); err != nil {
		return err
	}
	g.edges++
	start, end, bipartite := fingerprint(from), fingerprint(to), g.from.graph.bipartite
	if bipartite {
		end = ^end
	} else if start == end {
		g.loops++
	}
	// A node with no edge of the kind counted has the degree 0, unless it is of the other kind of node.
	for _, node := range [...]struct {
		key     uint64
		counted bool
	}{{start, g.opts.Degree != "in"}, {end, g.opts.Degree != "out"}} {
		if node.counted || !bipartite {
			g.nodes.add(node.key, node.counted)
		}
	}
	return nil
}

// nodeName makes one node of 7 and 7.0, which pandas writes in a column with gaps.
func nodeName(cell []byte) []byte {
	if digits, ok := bytes.CutSuffix(cell, []byte(".0")); ok && len(leadingDigits(digits)) == len(digits) {
		return digits
	}
	return cell
}

func (g *degrees) size() int { return g.nodes.used }

func (g *degrees) finish(byte) (observations, error) {
	switch graph := g.from.graph; {
	case graph.undirected && (g.opts.Degree == "in" || g.opts.Degree == "out"):
		return observations{}, fmt.Errorf("its header says that the edges have no direction; leave out %s", g.opts.spellOwn("degree"))
	case graph.edges != 0 && graph.edges != g.edges && !g.source.partial:
		return observations{}, fmt.Errorf("its header promises %s, but there are %d; fetch the file again", plural(graph.edges, "edge"), g.edges)
	}
	return g.nodes.observations()
}
