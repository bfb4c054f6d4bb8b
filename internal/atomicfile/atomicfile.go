// Package atomicfile replaces files so that a reader, or a crash of the
// program, meets the old content or the new and never a part.
//
// Nothing is synced to the disk: these files can be rebuilt from the store.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const suffix = ".tailbench-tmp"

// Write replaces the file at path with what fill writes, unbuffered. After an
// error the old file is as it was.
func Write(path string, fill func(w io.Writer) error) error {
	// The name is fixed, so that killed runs cannot pile up temporaries.
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+suffix)
	file, err := create(temporary)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	err = fill(file)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // else the next run clears it
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// create never writes through a link that has taken the temporary's name.
func create(path string) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := os.OpenFile(path, flags, 0o666)
	if errors.Is(err, fs.ErrExist) && os.Remove(path) == nil {
		return os.OpenFile(path, flags, 0o666)
	}
	return file, err
}

// WriteBytes replaces the file at path with content.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// IsTemporary reports whether a file of this base name is a temporary of [Write].
func IsTemporary(name string) bool {
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, suffix)
}
