package host

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// fingerprints hashes each file once. The hash guards against edits, not
// forgery, and every run pays for it on the host's own executable: hence xxHash.
type fingerprints struct {
	mu    sync.Mutex
	files map[string]func() (hashedFile, error)
}

type hashedFile struct {
	hash string
	info fs.FileInfo
}

func (f *fingerprints) lookup(path string) (hashedFile, error) {
	f.mu.Lock()
	if f.files == nil {
		f.files = map[string]func() (hashedFile, error){}
	}
	hash, ok := f.files[path]
	if !ok {
		hash = sync.OnceValues(func() (hashedFile, error) { return hashFile(path) })
		f.files[path] = hash
	}
	f.mu.Unlock()
	return hash()
}

// prefetch hashes files while their program starts.
func (f *fingerprints) prefetch(paths []string) {
	go func() {
		for _, path := range paths {
			_, _ = f.lookup(path) // the error is kept for whoever needs the hash
		}
	}()
}

// verify fails if a file no longer has the content that was hashed, since
// results would then be stored under the wrong key.
func (f *fingerprints) verify(paths []string) error {
	for _, path := range paths {
		then, err := f.lookup(path)
		if err != nil {
			return err
		}
		if now, err := os.Stat(path); err == nil && now.Size() == then.info.Size() && now.ModTime().Equal(then.info.ModTime()) {
			continue
		}
		now, err := hashFile(path)
		if err != nil || now.hash != then.hash {
			return fmt.Errorf("%s %w", path, ErrChanged)
		}
		f.mu.Lock()
		f.files[path] = func() (hashedFile, error) { return now, nil } // it was only touched
		f.mu.Unlock()
	}
	return nil
}

func hashFile(path string) (hashedFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return hashedFile{}, err
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	if err != nil {
		return hashedFile{}, err
	}
	digest := xxhash.New()
	// The wrapper hides WriteTo, which would ignore the larger buffer.
	if _, err := io.CopyBuffer(digest, struct{ io.Reader }{file}, make([]byte, 256<<10)); err != nil {
		return hashedFile{}, err
	}
	return hashedFile{fmt.Sprintf("%016x", digest.Sum64()), info}, nil
}
