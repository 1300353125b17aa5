package grid

import (
	"bytes"
	"html"
)

// A scanner steps through the tags of a worksheet without allocating;
// encoding/xml takes several times as long.
type scanner struct {
	rest       []byte
	name       []byte // without its namespace prefix
	attributes []byte
	open       bool // <a> or <a/>
	closed     bool // </a> or <a/>
}

func (s *scanner) opens(name string) bool  { return s.open && string(s.name) == name }
func (s *scanner) closes(name string) bool { return s.closed && string(s.name) == name }

// next moves to the next tag, and reports whether there is one.
func (s *scanner) next() bool {
	_, rest, _ := bytes.Cut(s.rest, []byte("<"))
	for bytes.HasPrefix(rest, []byte("!")) {
		end := "-->"
		if bytes.HasPrefix(rest, []byte("![")) {
			end = "]]>"
		}
		_, rest, _ = bytes.Cut(rest, []byte(end))
		_, rest, _ = bytes.Cut(rest, []byte("<"))
	}
	end := bytes.IndexByte(rest, '>')
	if end <= 0 {
		*s = scanner{}
		return false
	}
	tag := rest[:end]
	s.rest, s.open = rest[end+1:], tag[0] != '/'
	if s.closed = !s.open || tag[end-1] == '/'; !s.open {
		tag = tag[1:]
	}
	from, to := 0, 0
	for ; to < len(tag) && tag[to] > ' ' && tag[to] != '/'; to++ {
		if tag[to] == ':' {
			from = to + 1
		}
	}
	s.name, s.attributes = tag[from:to], tag[to:]
	return true
}

func (s *scanner) attribute(name string) []byte {
	for rest := s.attributes; ; {
		key, value, _ := bytes.Cut(rest, []byte("="))
		if value = bytes.TrimSpace(value); len(value) == 0 {
			return nil
		}
		value, rest, _ = bytes.Cut(value[1:], value[:1])
		if string(bytes.TrimSpace(key)) == name {
			return value
		}
	}
}

// text returns the characters that follow the current tag.
func (s *scanner) text() []byte {
	if s.closed {
		return nil
	}
	if data, ok := bytes.CutPrefix(s.rest, []byte("<![CDATA[")); ok {
		data, _, _ = bytes.Cut(data, []byte("]]>"))
		return data
	}
	text, _, _ := bytes.Cut(s.rest, []byte("<"))
	if bytes.IndexByte(text, '&') >= 0 {
		return []byte(html.UnescapeString(string(text)))
	}
	return text
}

// richText joins the runs of a string up to the end of element, without their
// phonetic guides.
func (s *scanner) richText(element string) (text []byte) {
	for phonetic := false; !s.closes(element) && s.next(); {
		if string(s.name) == "rPh" {
			phonetic = !s.closed
		} else if s.opens("t") && !phonetic {
			text = append(text, s.text()...)
		}
	}
	if bytes.Contains(text, []byte("_x000D_")) {
		return bytes.ReplaceAll(text, []byte("_x000D_"), nil)
	}
	return text
}
