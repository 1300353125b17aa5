// Package notebooks embeds the lessons.
package notebooks

import (
	"embed"
	"io/fs"
)

//go:embed *.ipynb
var lessons embed.FS

// Lessons returns the notebooks of the course, with their saved outputs.
func Lessons() fs.FS { return lessons }
