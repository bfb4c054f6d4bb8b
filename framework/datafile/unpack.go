package datafile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// content is a file's bytes out of their packing. Text is UTF-8, apart from
// single lines in a code page.
type content struct {
	io.Reader
	isWorkbook bool
	form       []string // what was undone, for the notes
}

const signatureBytes = 512

// unpack goes by the first bytes, since names mislead and standard input has none.
func unpack(r io.Reader, limit limits) (content, error) {
	var c content
	buffered := bufio.NewReader(r)
	start, err := peek(buffered, signatureBytes)
	if err != nil {
		return c, err
	}
	if bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return c, damagedGzip(err)
		}
		c.form = append(c.form, "gzip")
		buffered = bufio.NewReader(&gzipReader{from: unzipped, limit: limit.unpacked})
		if start, err = peek(buffered, signatureBytes); err != nil {
			return c, err
		}
	}
	c.Reader = buffered
	if c.isWorkbook = bytes.HasPrefix(start, []byte("PK\x03\x04")); c.isWorkbook {
		return c, nil
	}
	if err := refuseForeign(start); err != nil {
		return c, err
	}
	if wide, name := wideEncoding(start); wide != nil {
		c.Reader = wide.NewDecoder().Reader(buffered)
		c.form = append(c.form, name)
	} else if bytes.Count(start, []byte{0}) > 2 {
		return c, errors.New("this is neither text nor an xlsx workbook; save the data as CSV")
	}
	return c, nil
}

// peek returns up to n bytes, and no error for a shorter file.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	start, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return start, err
}

func refuseForeign(start []byte) error {
	const export, unpackIt = "save the data as CSV", "unpack it first"
	for _, format := range []struct{ signature, name, cure string }{
		{"\xd0\xcf\x11\xe0", "an xls workbook, or one with a password", "save it as xlsx or CSV, with no password"},
		{"\x1f\x8b", "packed twice", unpackIt},
		{"BZh9", "packed with bzip2", unpackIt},
		{"\xfd7zXZ", "packed with xz", unpackIt},
		{"\x28\xb5\x2f\xfd", "packed with zstd", unpackIt},
		{"\x93NUMPY", "a NumPy array", export},
		{"PAR1\x15", "a Parquet file", export},
		{"%PDF-", "a PDF file", export},
		{"{\\rtf", "rich text", "save it as plain text"},
	} {
		if bytes.HasPrefix(start, []byte(format.signature)) {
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

type gzipReader struct {
	from        *gzip.Reader
	read, limit int64
}

func (g *gzipReader) Read(p []byte) (int, error) {
	n, err := g.from.Read(p)
	if g.read += int64(n); g.read > g.limit {
		return 0, fmt.Errorf("it unpacks to more than the limit of %s; unpack it first, or give value and count", size(g.limit))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%s); fetch the file again", err.Error())
}
