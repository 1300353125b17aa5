package grid

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// ErrTooLarge refuses a file beyond MaxBytes.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB, as stored or unpacked", MaxBytes>>20)

// ReadAll reads r up to MaxBytes. size is the expected length, or 0.
func ReadAll(r io.Reader, size int64) ([]byte, error) {
	if size > MaxBytes {
		return nil, ErrTooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, MaxBytes+1)); err != nil {
		return nil, err
	}
	if buffer.Len() > MaxBytes {
		return nil, ErrTooLarge
	}
	return buffer.Bytes(), nil
}

// IsZip reports whether data starts as a workbook or any other zip archive.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Unpack returns the file inside a gzip file, or inside a zip archive of one
// file, and says which. It returns a workbook or text as it is.
func Unpack(data []byte) (content []byte, note string, err error) {
	switch {
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, "", errors.New("the file is an old .xls workbook or has a password; save it as plain xlsx or CSV")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		content, err = gunzip(data)
		return content, "Unpacked from gzip.", err
	case !IsZip(data):
		return data, "", nil
	}
	archive, err := openZip(data)
	if err != nil {
		return nil, "", err
	}
	var names []string
	var only *zip.File
	for _, f := range archive.File {
		switch base := path.Base(f.Name); {
		case strings.EqualFold(base, "[Content_Types].xml"), base == "workbook.xml":
			return data, "", nil
		case base == "mimetype":
			return nil, "", errors.New("the file is an OpenDocument file; save it as xlsx or CSV")
		case !f.FileInfo().IsDir() && !strings.HasPrefix(base, "."):
			names, only = append(names, f.Name), f
		}
	}
	if len(names) != 1 {
		return nil, "", fmt.Errorf("the archive holds %d files %q; unpack it and read one", len(names), names[:min(len(names), 10)])
	}
	r, err := only.Open()
	if err == nil {
		defer r.Close()
		content, err = ReadAll(r, int64(only.UncompressedSize64))
	}
	if err != nil {
		return nil, "", fmt.Errorf("unpacking %q: %w", only.Name, err)
	}
	return content, fmt.Sprintf("Unpacked %q from a zip archive.", only.Name), nil
}

// openZip refuses an archive by the sizes that it declares. archive/zip fails
// on an entry that outgrows its declared size.
func openZip(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook or archive is damaged or cut short: %w", err)
	}
	var total uint64
	for _, f := range archive.File {
		if total += min(f.UncompressedSize64, MaxBytes+1); total > MaxBytes {
			return nil, ErrTooLarge
		}
	}
	return archive, nil
}

// gunzip measures first, because gzip declares no size that can be trusted, and
// a refusal should cost no memory.
func gunzip(data []byte) ([]byte, error) {
	var size int64
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(r, MaxBytes+1))
	}
	if err == nil {
		err = r.Reset(bytes.NewReader(data))
	}
	if err != nil {
		return nil, fmt.Errorf("the gzip file is damaged or cut short: %w", err)
	}
	return ReadAll(r, size)
}
