// Package doctext packs a package's doc comments into one string.
//
// The string is LZW-compressed text of entries, each a NUL, a name, a newline
// and the comment. Unlike DEFLATE, LZW leaves an encoder no choices, so every
// Go release generates the same bytes.
package doctext

import (
	"bytes"
	"compress/lzw"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
)

const literalBits = 8

// Encode packs doc comments that are keyed by name.
func Encode(docs map[string]string) []byte {
	var packed bytes.Buffer
	w := lzw.NewWriter(&packed, lzw.LSB, literalBits)
	for _, name := range slices.Sorted(maps.Keys(docs)) {
		fmt.Fprintf(w, "\x00%s\n%s", name, docs[name])
	}
	w.Close()
	return packed.Bytes()
}

// latest spares a run of look-ups in one package from unpacking it each time.
var latest struct {
	sync.Mutex
	packed, text string
}

// Lookup returns the comment of name, or "".
func Lookup(packed, name string) string {
	latest.Lock()
	defer latest.Unlock()
	if latest.packed != packed {
		r := lzw.NewReader(strings.NewReader(packed), lzw.LSB, literalBits)
		text, _ := io.ReadAll(r) // of damaged docs, what can be read
		latest.packed, latest.text = packed, string(text)
	}
	_, rest, _ := strings.Cut(latest.text, "\x00"+name+"\n")
	doc, _, _ := strings.Cut(rest, "\x00")
	return doc
}
