package host

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/gofrs/flock"
)

// findScratchRoot returns the first usual place for temporary files that will do.
func findScratchRoot() (string, error) {
	places := []string{os.TempDir()}
	if runtime.GOOS != "windows" {
		places = append(places, "/tmp", "/var/tmp", "/dev/shm")
	}
	if cache, err := os.UserCacheDir(); err == nil {
		places = append(places, cache)
	}
	for _, dir := range places {
		// A socket's path is limited to about 104 bytes, of which 45 follow. R refuses a folder with a space.
		const longest = 55
		if runtime.GOOS != "windows" && (len(dir) > longest || !filepath.IsAbs(dir) || strings.ContainsAny(dir, " |\n")) {
			continue
		}
		if probe, err := os.MkdirTemp(dir, scratchPrefix()); err == nil {
			_ = os.Remove(probe)
			return dir, nil
		}
	}
	return "", fmt.Errorf("plugins need a folder for temporary files, and none of %s can be used; set TMPDIR to a short path that you can write to", strings.Join(places, ", "))
}

// scratchPrefix names the machine, because a folder's lock is not seen from another that shares the disk.
func scratchPrefix() string {
	name, _ := os.Hostname()
	return fmt.Sprintf("tailbench-%04x-", uint16(crc32.ChecksumIEEE([]byte(name))))
}

// scratch is a process's private folder, for its socket and its temporary files.
// The host holds a lock on it, so that one without a lock is known to be abandoned.
type scratch struct {
	path string
	lock *flock.Flock
}

func lockScratch(path string) (scratch, bool) {
	s := scratch{path, flock.New(path, flock.SetFlag(os.O_RDONLY))}
	locked, _ := s.lock.TryLock()
	return s, locked
}

// claimScratch locks the folder that go-plugin made, and only then gives it a
// name that tells it from those of other programs.
func claimScratch(made string) scratch {
	s, locked := lockScratch(made)
	ours := filepath.Join(filepath.Dir(made), scratchPrefix()+strings.TrimPrefix(filepath.Base(made), "plugin-dir"))
	if locked && os.Rename(made, ours) == nil {
		s.path = ours
	}
	return s
}

func (s scratch) remove() {
	if s.lock != nil {
		_ = os.RemoveAll(s.path)
		_ = s.lock.Close()
	}
}

// removeAbandonedScratch clears up after hosts that were killed along with their plugins.
func removeAbandonedScratch(root string) {
	entries, _ := os.ReadDir(root)
	prefix := scratchPrefix()
	for _, entry := range entries {
		if entry.IsDir() && strings.HasPrefix(entry.Name(), prefix) {
			if s, locked := lockScratch(filepath.Join(root, entry.Name())); locked {
				s.remove()
			}
		}
	}
}
