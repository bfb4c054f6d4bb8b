package framework

import (
	"fmt"
	"slices"
)

// Diagnostic is one figure, as data. Reports draw it without knowing the
// method. A few hundred points a series are enough.
type Diagnostic struct {
	Name           string // short and stable; part of a file name
	Title          string
	XLabel, YLabel string
	LogX, LogY     bool
	OfBeta         bool // Y estimates β, so a report adds the true value where it is known
	Series         []Series
}

// Series is one layer of a diagnostic. All its numbers are finite.
type Series struct {
	Name         string // for the legend
	Style        Style
	X, Y         []float64
	Lower, Upper []float64 // an optional band around Y
}

// Style says how a series is drawn.
type Style uint8

// The styles.
const (
	Line   Style = iota // X and Y, joined
	Points              // X and Y, as small marks
	Chosen              // X and Y of the point that the method chose, stressed
	Levels              // a horizontal line at each Y; X is empty
	Events              // a vertical mark at each X; Y is empty
)

func validateDiagnostics(diagnostics []Diagnostic) error {
	for _, d := range diagnostics {
		for _, s := range d.Series {
			paired := s.Style == Levels || s.Style == Events || len(s.X) == len(s.Y)
			banded := len(s.Lower) == len(s.Upper) && (len(s.Lower) == 0 || len(s.Lower) == len(s.Y))
			if !paired || !banded {
				return fmt.Errorf("the series %q of the diagnostic %q has columns of different lengths", s.Name, d.Name)
			}
			for _, column := range [...][]float64{s.X, s.Y, s.Lower, s.Upper} {
				if i := slices.IndexFunc(column, func(x float64) bool { return !finite(x) }); i >= 0 {
					return fmt.Errorf("the series %q of the diagnostic %q holds %g", s.Name, d.Name, column[i])
				}
			}
		}
	}
	return nil
}
