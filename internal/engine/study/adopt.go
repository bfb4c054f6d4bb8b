package study

import (
	"slices"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/record"
)

// Adopt lets a dry run count the stored rows of plugins that it did not start.
// Their keys depend on their descriptions, so they are taken from the stored
// study wherever the program, its files and the settings are unchanged.
func (p *Plan) Adopt(stored record.Study, h *host.Host, unstarted []*host.Program, dir string) {
	if stored.Seed != p.Seed || stored.Level != p.Level {
		return
	}
	var fingerprints []string
	for _, program := range unstarted {
		if fingerprint, err := h.Fingerprint(program); err == nil {
			fingerprints = append(fingerprints, fingerprint)
		}
	}
	unchanged := map[[2]string]bool{}
	for _, in := range stored.Origin.Inputs {
		if in.Kind == fileInput && h.FileFingerprint(dir, in.Name) != in.Fingerprint {
			return
		}
		unchanged[[2]string{in.Kind, in.Name}] = slices.Contains(fingerprints, in.Fingerprint) || slices.Contains(p.Origin.Inputs, in)
	}
	for i := range p.Cells {
		cell := &p.Cells[i]
		j := slices.IndexFunc(stored.Cells, func(old record.Cell) bool {
			return old.Key == cell.Key || cell.Key == "" && old.Source == cell.Source && old.N == cell.N &&
				unchanged[[2]string{host.Source.String(), old.Source}] && old.Params.String() == cell.Params.String()
		})
		if j < 0 {
			continue
		}
		cell.Key = stored.Cells[j].Key
		for k := range cell.Entries {
			for _, old := range stored.Cells[j].Entries {
				if entry := &cell.Entries[k]; entry.Key == "" && old.Method == entry.Method &&
					unchanged[[2]string{host.Estimator.String(), old.Method}] && old.Params.String() == entry.Params.String() {
					entry.Key = old.Key
				}
			}
		}
	}
}
