package main

import (
	"bytes"
	"os"
	"testing"
)

func TestUnrolledFileIsCurrent(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile("../../unrolled.go")
	if err != nil || !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want) {
		t.Errorf("unrolled.go is stale (%v): run go generate ./lib/kalman", err)
	}
}
