package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// zipped takes names and contents in turn.
func zipped(tb testing.TB, members ...string) string {
	tb.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		file, err := w.Create(member[0])
		if err == nil {
			_, err = io.WriteString(file, member[1])
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func TestCompressedFilesAreReadWholeOrNotAtAll(t *testing.T) {
	content := strings.Repeat("12\n345\n", 2000)
	var byXZ bytes.Buffer
	w, err := xz.WriterConfig{DictCap: 1 << 12}.NewWriter(&byXZ)
	if err != nil {
		t.Fatal(err)
	}
	_, writeErr := io.WriteString(w, content)
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	if err := errors.Join(err, writeErr, w.Close()); err != nil {
		t.Fatal(err)
	}
	for name, whole := range map[string]string{
		"gzip":  gzipped(t, content),
		"zip":   zipped(t, "__MACOSX/._a.csv", "x", "README.txt", "About", "a.csv", content),
		"xz":    byXZ.String(),
		"zstd":  string(encoder.EncodeAll([]byte(content), nil)),
		"bzip2": "\x42\x5a\x68\x31\x31\x41\x59\x26\x53\x59\x4e\x18\x73\x47\x00\x0b\xb7\xc8\x00\x00\x10\x3e\x00\x20\x00\x50\x60\x01\x4a\x8d\x34\xd0\x95\x58\x12\xab\xa1\x2a\xb0\x25\x57\x02\x55\x78\x25\x56\x84\xaa\xf8\xbb\x92\x29\xc2\x84\x82\x70\xc3\x9a\x38", // from bzip2 -1, since Go only reads the format
	} {
		if data, err := readText(whole, Options{}); err != nil || listing(data) != "12×2000 345×2000" || !strings.Contains(data.Notes[0], name) {
			t.Errorf("%s: got %s, notes %q, error %v", name, listing(data), data.Notes, err)
		}
		for length := 6; length < len(whole); length++ {
			if _, err := readText(whole[:length], Options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Fatalf("%s, %d of %d bytes: %v", name, length, len(whole), err)
			}
		}
	}
}

func TestArchives(t *testing.T) {
	checkReads(t, []readable{
		{name: "workbook in an archive", content: zipped(t, "a.xlsx", rawWorkbook(t, "", `<row><c><v>5</v></c></row>`)), want: "5", note: `zip; sheet "S"`},
		{name: "JSON packed twice", content: zipped(t, "a.json.gz", gzipped(t, "[1, 5]")), want: "1 5", note: "zip; gzip; JSON"},
	})
	checkRefusals(t, []refusal{
		{name: "two files", content: zipped(t, "a.csv", "1", "b.csv", "2"), want: `holds the files "a.csv" and "b.csv"`},
		{name: "OpenDocument", content: zipped(t, "mimetype", "x"), want: "not an xlsx workbook"},
		{name: "tar", content: gzipped(t, strings.Repeat("\x00", 257)+"ustar"), want: "a tar archive"},
		{name: "packed three times", content: gzipped(t, gzipped(t, gzipped(t, "1"))), want: "three times"},
	})
}

func TestArchiveLargerThanWhatIsKept(t *testing.T) {
	folder, archive := t.TempDir(), zipped(t, "a.csv", "1\n5\n")
	t.Setenv("TMPDIR", folder)
	limit := standardLimits()
	limit.kept = 50
	if data, err := read(strings.NewReader(archive), Options{}, limit); err != nil || listing(data) != "1 5" {
		t.Errorf("from a stream: %s, %v", listing(data), err)
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
	name := filepath.Join(folder, "a.zip")
	if err := os.WriteFile(name, []byte(archive), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := Open(name, Options{}); err != nil || listing(data) != "1 5" {
		t.Errorf("from a file: %s, %v", listing(data), err)
	}
}
