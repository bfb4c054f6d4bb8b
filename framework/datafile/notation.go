package datafile

import (
	"cmp"
	"fmt"
)

// notation gathers, over a whole file, the evidence for its decimal mark.
type notation struct {
	opts    Options
	decimal byte    // 0 until an option or a cell settles it
	proof   witness // the cell that did

	firstDoubt   map[byte]witness // by mark
	stored       witness          // the first number like 1.234 that a sheet stores
	bare         bool             // some number is digits only
	bareThousand bool             // and has four or more
}

type witness struct {
	line int
	cell string
}

func newNotation(opts Options) notation {
	n := notation{opts: opts, firstDoubt: map[byte]witness{}}
	switch opts.Decimal {
	case "point":
		n.decimal = '.'
	case "comma":
		n.decimal = ','
	}
	return n
}

func markName(mark byte) string {
	if mark == ',' {
		return "comma"
	}
	return "point"
}

func (n *notation) observe(x number, r *row, column int) error {
	cell, line := r.cell(column), r.line
	switch {
	case x.bare:
		n.observeBare(x.value)
	case x.needs == 0:
		if x.doubt != 0 && n.firstDoubt[x.doubt].line == 0 {
			n.firstDoubt[x.doubt] = witness{line, string(cell)}
		}
	case n.decimal == 0:
		n.decimal, n.proof = x.needs, witness{line, string(cell)}
	case n.decimal != x.needs && n.proof.line == 0:
		return fmt.Errorf("%s is not a number with %s", quote(cell), n.opts.spell("decimal", markName(n.decimal)))
	case n.decimal != x.needs:
		return fmt.Errorf("%s needs a decimal %s, but %s above needs a decimal %s; write all numbers one way",
			quote(cell), markName(x.needs), quote([]byte(n.proof.cell)), markName(n.decimal))
	}
	return nil
}

func (n *notation) observeBare(x float64) {
	n.bare = true
	n.bareThousand = n.bareThousand || x >= 1000
}

// observeStored takes a number that a sheet stores as one. It tells nothing of
// how the texts beside it are written.
func (n *notation) observeStored(x number, r *row, column int) {
	if x.bare {
		n.observeBare(x.value)
	} else if x.doubt != 0 && n.stored.line == 0 {
		n.stored = witness{r.line, string(r.cell(column))}
	}
}

// settle returns the decimal mark once the file has ended.
func (n *notation) settle(from *origin) (byte, error) {
	decimal, open, err := n.infer(from.sep)
	if decimal == ',' && n.stored.line != 0 && from.isSheet { // an import may have taken thousands for a fraction
		open, err = n.stored, fmt.Errorf("%s is stored as a number, among texts with commas; store them all as numbers", n.stored.cell)
	}
	if err != nil {
		return 0, placed{from.place(open.line), err}
	}
	return decimal, nil
}

// likely is the decimal mark by what has been seen so far.
func (n *notation) likely() byte { return cmp.Or(n.decimal, '.') }

// infer returns the decimal mark, or the cell that leaves it open.
// Where every mark has three digits after it:
//   - "1.234" is a fraction, unless all other numbers are whole and below 1000;
//   - "1,234" is thousands in just that company, unless semicolons hint at a decimal comma.
func (n *notation) infer(sep separator) (byte, witness, error) {
	point, comma := n.firstDoubt['.'], n.firstDoubt[',']
	looksGrouped := n.bare && !n.bareThousand
	open, mark := comma, byte(',')
	switch {
	case n.decimal != 0:
		return n.decimal, witness{}, nil
	case comma.line == 0 && (point.line == 0 || !looksGrouped):
		return '.', witness{}, nil
	case comma.line == 0:
		open, mark = point, '.'
	case point.line == 0 && looksGrouped && sep != semicolons:
		return '.', witness{}, nil
	}
	return 0, open, newDoubt(quote([]byte(open.cell))+" may be a fraction or thousands, and no other number tells", n.opts,
		func(o *Options) { o.Decimal = markName(mark) }, func(o *Options) { o.Decimal = markName(otherMark(mark)) })
}

// remark says how the marks were read, where that is not the usual way.
func (n *notation) remark(decimal byte) string {
	if grouped := n.firstDoubt[otherMark(decimal)]; grouped.line != 0 {
		return fmt.Sprintf("thousands as in %s", quote([]byte(grouped.cell)))
	}
	if decimal == ',' {
		return "decimal commas"
	}
	return ""
}
