package datafile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// unpacker takes a file out of its packing. It goes by the first bytes, since
// names mislead and standard input has none.
type unpacker struct {
	limit   limits
	form    []string // what was undone, for the notes
	closers []func()
}

const (
	signatureBytes = 512
	mostLayers     = 2 // as in a zip archive around a gzip file
)

func (u *unpacker) close() {
	for _, release := range u.closers {
		release()
	}
}

func (u *unpacker) open(r io.Reader) (input, error) {
	file, length := regularFile(r)
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(signatureBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	name, inner, err := u.decompress(start, buffered)
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) {
		var workbook input
		if workbook, name, inner, err = u.openArchive(buffered, file, length); workbook != nil || err != nil {
			return workbook, err
		}
	}
	switch {
	case name == "":
		return u.openText(start, buffered, file, length)
	case err != nil:
		return nil, damaged(name, err)
	case len(u.form) == mostLayers:
		return nil, errors.New("this is packed three times; unpack it first")
	}
	u.form = append(u.form, name)
	return u.open(&unpacked{from: inner, name: name, limit: u.limit.unpacked})
}

// decompress returns no name if the stream is not compressed.
func (u *unpacker) decompress(start []byte, r io.Reader) (name string, inner io.Reader, err error) {
	has := func(signature string) bool { return bytes.HasPrefix(start, []byte(signature)) }
	switch {
	case has("\x1f\x8b"):
		inner, err = gzip.NewReader(r)
		return "gzip", inner, err
	case has("BZh") && len(start) > 4 && isDigit(start[3]) && (start[4] == '1' || start[4] == 0x17):
		return "bzip2", bzip2.NewReader(r), nil
	case has("\xfd7zXZ"):
		tail := &lastBytes{from: r}
		inner, err = xz.NewReader(tail)
		return "xz", xzReader{inner, tail}, err
	case has("\x28\xb5\x2f\xfd"), has("\x50\x2a\x4d\x18"):
		decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
		if err == nil {
			u.closers = append(u.closers, decoder.Close)
		}
		return "zstd", decoder, err
	}
	return "", nil, nil
}

// xzReader demands the footer, since the library takes a stream that is cut
// between two blocks for a whole one.
type xzReader struct {
	io.Reader
	packed *lastBytes
}

func (x xzReader) Read(p []byte) (int, error) {
	n, err := x.Reader.Read(p)
	if errors.Is(err, io.EOF) && x.packed.last != [2]byte{'Y', 'Z'} {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// lastBytes remembers the last two bytes read, other than the zeros that pad a stream.
type lastBytes struct {
	from io.Reader
	last [2]byte
}

func (l *lastBytes) Read(p []byte) (int, error) {
	n, err := l.from.Read(p)
	for _, b := range p[:n] {
		if b != 0 {
			l.last = [2]byte{l.last[1], b}
		}
	}
	return n, err
}

// openText reads UTF-8, apart from single lines in a code page, or a wide encoding.
// If file is not nil, it holds the same bytes as r.
func (u *unpacker) openText(start []byte, r io.Reader, file io.ReaderAt, length int64) (input, error) {
	if err := refuseForeign(start); err != nil {
		return nil, err
	}
	if wide, name := wideEncoding(start); wide != nil {
		r, file, u.form = wide.NewDecoder().Reader(r), nil, append(u.form, name)
	} else if bytes.Count(start, []byte{0}) > 2 {
		return nil, errors.New("this is neither text nor an xlsx workbook; save the data as CSV")
	}
	var text *textInput
	var err error
	// The length that the system gives for a small file, as in /proc, may be false.
	if file != nil && length > smallFile {
		text = textInFile(file, length, u.limit)
	} else if text, err = newTextInput(r, u.form, u.limit); err != nil {
		return nil, err
	}
	if head, err := io.ReadAll(text.first(jsonSignBytes)); err != nil || !isJSON(head) {
		return text, err
	}
	return openJSON(text)
}

func refuseForeign(start []byte) error {
	const export, unpackIt = "save the data as CSV", "unpack it first"
	for _, format := range []struct {
		offset                int
		signature, name, cure string
	}{
		{0, "\xd0\xcf\x11\xe0", "an xls workbook, or one with a password", "save it as xlsx or CSV, with no password"},
		{257, "ustar", "a tar archive", unpackIt},
		{0, "7z\xbc\xaf", "a 7z archive", unpackIt},
		{0, "Rar!\x1a", "a rar archive", unpackIt},
		{0, "\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"},
		{0, "X\n\x00\x00", "an R object", "write it with write.csv"},
		{0, "RDX", "an R workspace", "write the data with write.csv"},
		{0, "PAR1\x15", "a Parquet file", export},
		{0, "ARROW1", "an Arrow file", export},
		{0, "\x89HDF", "an HDF5 file", export},
		{0, "SQLite format", "a database", export},
		{0, "<stata_dta>", "a Stata file", export},
		{0, "%PDF-", "a PDF file", export},
		{0, "<?xml", "XML", export},
		{0, "<!DOCTYPE", "a web page", "fetch the raw file"},
		{0, "version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"},
		{0, "{\\rtf", "rich text", "save it as plain text"},
	} {
		if bytes.HasPrefix(start[min(format.offset, len(start)):], []byte(format.signature)) {
			return fmt.Errorf("this is %s; %s", format.name, format.cure)
		}
	}
	return nil
}

// wideEncoding recognises a byte-order mark or, without one, the zero byte
// that UTF-16 puts beside each digit.
func wideEncoding(start []byte) (encoding.Encoding, string) {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case has("\xff\xfe"), has("\xfe\xff"), zeros[0] == 0 && 4*zeros[1] > len(start):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case zeros[1] == 0 && 4*zeros[0] > len(start):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// unpacked is the stream out of a compressed file.
type unpacked struct {
	from        io.Reader
	name        string
	read, limit int64
	err         error // sticks, since not every library repeats its own
}

func (u *unpacked) Read(p []byte) (n int, _ error) {
	if u.err != nil {
		return 0, u.err
	}
	n, u.err = u.from.Read(p)
	if u.read += int64(n); u.read > u.limit {
		n, u.err = 0, tooMuchUnpacked(u.limit)
	} else if u.err != nil && !errors.Is(u.err, io.EOF) {
		u.err = damaged(u.name, u.err)
	}
	return n, u.err
}

func tooMuchUnpacked(limit int64) error {
	return fmt.Errorf("it unpacks to more than the limit of %s; unpack it first, or give value and count", size(limit))
}

func damaged(packing string, err error) error {
	return fmt.Errorf("the %s data is damaged or cut short (%s); fetch the file again", packing, err.Error())
}
