package host

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const pluginPrefix = "tailbench-plugin-"

// Discover finds the executables called tailbench-plugin-* in dirs and on
// PATH, and starts none. A file that is found twice counts once.
func (h *Host) Discover(dirs []string) ([]*Program, error) {
	var found []*Program
	for i, dir := range slices.Concat(dirs, filepath.SplitList(os.Getenv("PATH"))) {
		named := i < len(dirs)
		if !named && !filepath.IsAbs(dir) {
			continue // as os/exec does: a relative entry would run what the current folder holds
		}
		entries, err := os.ReadDir(dir)
		if err != nil && named {
			return nil, fmt.Errorf("--plugin-dir: %w; name a folder that holds %s* programs", err, pluginPrefix)
		}
		for _, entry := range entries {
			if !strings.HasPrefix(entry.Name(), pluginPrefix) {
				continue
			}
			path, err := filepath.Abs(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			label := fmt.Sprintf("plugin %q", strings.TrimSuffix(strings.TrimPrefix(entry.Name(), pluginPrefix), ".exe"))
			p, err := h.Resolve(External{Label: label, Command: []string{path}, Dir: dir})
			if err == nil && !slices.ContainsFunc(found, p.sameAs) {
				found = append(found, p)
			}
		}
	}
	return found, nil
}
