package record

import (
	"cmp"
	"slices"
)

// FewestForPrecision is the number of replicates at which a cell's precision is first judged.
const FewestForPrecision = 100

// MayStopEarly reports whether the study's precision decides how many replicates cell i gets.
func (s Study) MayStopEarly(i int) bool {
	cell := s.Cells[i]
	return s.Precision > 0 && cmp.Or(cell.MostReplicates, cell.Replicates) > FewestForPrecision &&
		slices.ContainsFunc(cell.Entries, func(e Entry) bool { return e.Truth != 0 })
}

// AsPlanned returns a copy of the study in which no cell has stopped early.
func (s Study) AsPlanned() Study {
	s.Cells = slices.Clone(s.Cells)
	for i := range s.Cells {
		cell := &s.Cells[i]
		cell.Replicates, cell.MostReplicates = cmp.Or(cell.MostReplicates, cell.Replicates), 0
	}
	return s
}
