// Package prelude stands in for the generic functions of the standard library.
// A binary holds no code for them, so cells get these instead, lowered like
// their own. SlicesSort stands for slices.Sort, with the same type parameters.
// Each file is checked on its own when a cell first needs it.
package prelude

import (
	"embed"
	"slices"
)

//go:embed slices.go maps.go cmp.go iter.go others.go
var files embed.FS

// Source returns the file that serves a package, or "".
func Source(path string) string {
	switch path {
	case "errors", "math/rand/v2", "reflect", "sync":
		path = "others"
	case "others":
		return ""
	}
	text, _ := files.ReadFile(path + ".go") // most packages have none
	return string(text)
}

// Helpers are the functions of the files that are not generic. They run compiled.
var Helpers = map[string]any{"pull": pull}

// Instances are real instances for the commonest element types, which are much faster.
var Instances = map[string][]any{
	"slices.Sort":         {slices.Sort[[]float64], slices.Sort[[]int], slices.Sort[[]int64], slices.Sort[[]string]},
	"slices.Min":          {slices.Min[[]float64], slices.Min[[]int]},
	"slices.Max":          {slices.Max[[]float64], slices.Max[[]int]},
	"slices.Reverse":      {slices.Reverse[[]float64], slices.Reverse[[]int]},
	"slices.Index":        {slices.Index[[]float64], slices.Index[[]int], slices.Index[[]string]},
	"slices.Contains":     {slices.Contains[[]float64], slices.Contains[[]int], slices.Contains[[]string]},
	"slices.BinarySearch": {slices.BinarySearch[[]float64], slices.BinarySearch[[]int]},
	"slices.SortFunc":     {slices.SortFunc[[]float64], slices.SortFunc[[]int], slices.SortFunc[[]string]},
}
