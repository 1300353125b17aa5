package grid

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as UTF-8, and the name of its encoding. A byte-order
// mark overrules label, which may be empty.
func Decode(data []byte, label string) (text []byte, name string, err error) {
	var from encoding.Encoding
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch even, odd := zeros(data); {
	case starts("\xef\xbb\xbf"):
		data, name = data[3:], "UTF-8 with a byte-order mark"
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		from, name = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case starts("\xff\xfe"), starts("\xfe\xff"), odd > 0.5 && even < 0.1:
		from, name = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case even > 0.5 && odd < 0.1:
		from, name = unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	case label != "":
		if from, err = htmlindex.Get(label); err != nil {
			return nil, "", fmt.Errorf("unknown Options.Encoding %q; names are like windows-1251 or shift_jis", label)
		}
		name = label
	default:
		name = "UTF-8"
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, "", fmt.Errorf("the text is not %s: %w", name, err)
		}
	} else if !utf8.Valid(data) {
		data, name = fromWindows1252(data), "Windows-1252"
	}
	data = bytes.TrimRight(data, "\x00")
	return data, name, refuseOtherFormats(data)
}

// zeros returns the shares of NUL among the first bytes at even and odd positions.
func zeros(data []byte) (even, odd float64) {
	pairs := min(len(data), 4096) / 2
	for i := range pairs {
		if data[2*i] == 0 {
			even += 1 / float64(pairs)
		}
		if data[2*i+1] == 0 {
			odd += 1 / float64(pairs)
		}
	}
	return even, odd
}

// fromWindows1252 converts the bytes that are not UTF-8, so that a file pasted
// together from both encodings reads too.
func fromWindows1252(data []byte) []byte {
	out := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}

func refuseOtherFormats(text []byte) error {
	head := bytes.ToLower(bytes.TrimSpace(text[:min(len(text), 512)]))
	for _, other := range [...]struct{ start, is string }{
		{"<!doctype", "a web page"}, {"<html", "a web page"}, {"<table", "a web page"}, {"<?xml", "XML"},
		{"{", "JSON"}, {"[{", "JSON"}, {"[[", "JSON"}, {"[\n", "JSON"}, {"%pdf", "a PDF"},
		{"version https://git-lfs", "a Git LFS pointer"},
	} {
		if bytes.HasPrefix(head, []byte(other.start)) {
			return fmt.Errorf("the file is %s; download or save the data as CSV or xlsx", other.is)
		}
	}
	if i := bytes.IndexByte(text, 0); i >= 0 {
		return fmt.Errorf("row %d holds a NUL byte: the file is damaged, or is not CSV or xlsx", 1+bytes.Count(text[:i], []byte("\n")))
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return errors.New("the file is empty")
	}
	return nil
}
