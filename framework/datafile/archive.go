package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

// regularFile returns nil unless r is a file on disk, at its start.
func regularFile(r io.Reader) (_ io.ReaderAt, length int64) {
	file, ok := r.(*os.File)
	if !ok {
		return nil, 0
	}
	info, statErr := file.Stat()
	if at, err := file.Seek(0, io.SeekCurrent); statErr != nil || err != nil || at != 0 || !info.Mode().IsRegular() {
		return nil, 0
	}
	return file, info.Size()
}

// openArchive returns a workbook, or else the one file in the zip archive.
// Sizes are checked against the archive's directory, before any is unpacked.
func (u *unpacker) openArchive(stream io.Reader, file io.ReaderAt, length int64) (workbook input, name string, inner io.Reader, err error) {
	if file == nil {
		if file, length, err = u.spool(stream); err != nil {
			return nil, "", nil, err
		}
	}
	archive, err := zip.NewReader(file, length)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to disk
		return nil, "", nil, damaged("zip or xlsx", err)
	}
	var members []*zip.File
	var names []string
	for _, member := range archive.File {
		switch base := path.Base(member.Name); {
		case base == "workbook.xml":
			workbook, err = openWorkbook(archive, member.Name, u.form, u.limit)
			return workbook, "", nil, err
		case base == "workbook.bin", member.Name == "mimetype", path.Ext(base) == ".iwa":
			return nil, "", nil, errors.New("this is a document but not an xlsx workbook; save it as xlsx or CSV")
		case member.FileInfo().IsDir(), strings.HasPrefix(base, "."): // macOS adds hidden files
		default:
			members, names = append(members, member), append(names, quote([]byte(member.Name)))
		}
	}
	if len(members) > 1 {
		members = slices.DeleteFunc(members, isReadMe)
	}
	switch {
	case len(names) == 0:
		return nil, "", nil, errors.New("the zip archive holds no file")
	case len(members) != 1:
		return nil, "", nil, fmt.Errorf("the zip archive holds the files %s; unpack it, and name one", list(names))
	case members[0].Flags&1 != 0:
		return nil, "", nil, errors.New("the zip archive has a password; unpack it first")
	case members[0].UncompressedSize64 > uint64(u.limit.unpacked):
		return nil, "", nil, tooMuchUnpacked(u.limit.unpacked)
	}
	if inner, err = members[0].Open(); err != nil {
		return nil, "", nil, fmt.Errorf("the zip archive cannot be opened (%w); unpack it first", err)
	}
	return nil, "zip", inner, nil
}

func isReadMe(member *zip.File) bool {
	name := strings.ToLower(path.Base(member.Name))
	return strings.HasPrefix(name, "readme") || strings.HasPrefix(name, "licen")
}

// spool keeps a stream where its end, which has a zip archive's directory, can
// be read first: in memory if it is small, and otherwise in a temporary file.
func (u *unpacker) spool(stream io.Reader) (io.ReaderAt, int64, error) {
	start, err := readUpTo(stream, u.limit.kept)
	if err != nil || len(start) < u.limit.kept {
		return bytes.NewReader(start), int64(len(start)), err
	}
	file, err := os.CreateTemp("", "tailbench-*.zip")
	if err != nil {
		return nil, 0, fmt.Errorf("the archive needs a temporary file (%s); name it as a file instead", err.Error())
	}
	u.closers = append(u.closers, func() { _, _ = file.Close(), os.Remove(file.Name()) })
	length, err := io.Copy(file, io.LimitReader(io.MultiReader(bytes.NewReader(start), stream), u.limit.workbook+1))
	if length > u.limit.workbook {
		err = fmt.Errorf("the archive or workbook is longer than the limit of %s for a stream; unpack it, or save the sheet as CSV", size(u.limit.workbook))
	}
	return file, length, err
}
