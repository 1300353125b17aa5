package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/exp/apidiff"
)

const released = `
type Spec struct{ P int }
type Model interface{ Drift() float64 }
func Fit(Spec) error { return nil }`

func moduleWith(t *testing.T, public, private string) *apidiff.Module {
	t.Helper()
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":            {Data: []byte("module example.com/m\ngo 1.26\n")},
		"lib/fit/fit.go":    {Data: []byte("package fit\n" + public)},
		"internal/own/a.go": {Data: []byte("package own\n" + private)},
	})
	if err != nil {
		t.Fatal(err)
	}
	api, err := load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return api
}

func TestCheck(t *testing.T) {
	baseline := filepath.Join(t.TempDir(), "baseline")
	if err := record(moduleWith(t, released, "func Gone() {}"), baseline); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, new, broken string }{
		{"", "", ""},
		{"P int", "P, Q int", ""},
		{"P int", "P float64", "Spec.P"},
		{"Fit(Spec)", "Fit(*Spec)", "Fit"},
		{"Drift() float64", "Drift() float64; Vol() float64", "Model.Vol"},
		{released, "", "lib/fit: removed"},
	} {
		var out strings.Builder
		err := check(moduleWith(t, strings.Replace(released, c.old, c.new, 1), ""), baseline, &out)
		if (err != nil) != (c.broken != "") || !strings.Contains(out.String(), c.broken) {
			t.Errorf("%q to %q: got %v and %q, want a complaint about %q", c.old, c.new, err, &out, c.broken)
		}
	}
	if check(moduleWith(t, released, ""), t.TempDir(), new(strings.Builder)) == nil {
		t.Error("an empty baseline passes")
	}
}
