// Regenerate rewrites the built-in bindings. Run it with go generate.
package main

import (
	"fmt"
	"go/version"
	"log"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/kernel/bindings/internal/generate"
)

const (
	module = "github.com/quantcell/quantcell"
	// oldestGo is the release in go.mod. A later one would bind names that
	// this one cannot compile.
	oldestGo = "go1.26"
)

// platforms has each supported system and architecture at least once. Only the
// standard library is read for all; the rest has one API everywhere.
var platforms = []string{"linux/amd64", "darwin/arm64", "windows/amd64"}

const preloadedStd = `
	bufio bytes cmp container/heap container/list context encoding/csv encoding/json errors fmt
	io io/fs iter log maps math math/big math/bits math/cmplx math/rand/v2 os path/filepath
	reflect regexp runtime slices sort strconv strings sync sync/atomic text/tabwriter time
	unicode unicode/utf8`

const importableStd = `
	archive/tar archive/zip compress/flate compress/gzip compress/zlib container/ring
	crypto/hmac crypto/md5 crypto/rand crypto/sha1 crypto/sha256 crypto/sha512
	encoding encoding/base32 encoding/base64 encoding/binary encoding/gob encoding/hex encoding/xml
	flag hash hash/adler32 hash/crc32 hash/crc64 hash/fnv hash/maphash html html/template
	image image/color image/color/palette image/draw image/gif image/jpeg image/png
	io/ioutil log/slog math/rand mime net/http net/url os/exec path runtime/debug
	text/scanner text/template unicode/utf16`

const preloadedGonum = `
	gonum/diff/fd gonum/floats gonum/integrate gonum/integrate/quad gonum/interp gonum/mat
	gonum/optimize gonum/stat gonum/stat/distuv`

const importableGonum = `
	gonum/dsp/fourier gonum/floats/scalar gonum/mathext gonum/stat/combin gonum/stat/distmv
	plot plot/font plot/plotter plot/vg plot/vg/draw`

func main() {
	log.SetFlags(0)
	debug.SetGCPercent(400)
	sets := []generate.Set{{
		Package:   "library",
		Patterns:  []string{module + "/lib/...", module + "/kernel/display/..."},
		Preloaded: func(string) bool { return true },
		Wrappers:  true,
	}}
	if version.Lang(runtime.Version()) == oldestGo {
		gonum := listed("gonum", "gonum.org/v1/", preloadedGonum, importableGonum)
		gonum.Wrappers = true
		std := listed("std", "", preloadedStd, importableStd)
		std.Platforms = platforms
		sets = append(sets, gonum, std)
	} else {
		fmt.Fprintf(os.Stderr, "regenerate: keeping the bindings of gonum and the standard library, which need %s\n", oldestGo)
	}
	loader := generate.NewLoader()
	for _, set := range sets {
		set.Dir, set.Builtin = "internal/"+set.Package, true
		if set.Platforms == nil {
			set.Platforms = platforms[:1]
		}
		if err := loader.Generate(set); err != nil {
			log.Fatalf("regenerate: %s: %v", set.Package, err)
		}
	}
}

// listed makes a set from two lists of import paths that lack their prefix.
func listed(name, prefix, preloaded, importable string) generate.Set {
	set := generate.Set{Package: name}
	for path := range strings.FieldsSeq(preloaded + importable) {
		set.Patterns = append(set.Patterns, prefix+path)
	}
	set.Preloaded = func(path string) bool {
		return slices.Contains(strings.Fields(preloaded), strings.TrimPrefix(path, prefix))
	}
	return set
}
