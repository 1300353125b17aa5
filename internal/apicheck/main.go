// Apicheck fails if the module's exported Go API has changed incompatibly
// since the baseline was recorded. Run it from the module's root:
//
//	go run ./internal/apicheck           check
//	go run ./internal/apicheck -record   make the present API the baseline
//
// The baseline is one file of export data for each public package.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const (
	baselineDir = "internal/apicheck/baseline"
	extension   = ".types"
)

func main() {
	log.SetFlags(0)
	recording := flag.Bool("record", false, "make the present API the baseline")
	flag.Parse()
	api, err := load(".")
	switch {
	case err != nil:
	case *recording:
		err = record(api, baselineDir)
	default:
		err = check(api, baselineDir, os.Stdout)
	}
	if err != nil {
		log.Fatal("apicheck: ", err)
	}
}

// load returns the packages of the module in dir that others may rely on.
func load(dir string) (*apidiff.Module, error) {
	config := &packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}
	pkgs, err := packages.Load(config, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(pkgs) > 0 || len(pkgs) == 0 {
		return nil, errors.New("the module does not build")
	}
	api := &apidiff.Module{Path: pkgs[0].Module.Path}
	for _, pkg := range pkgs {
		elements := strings.Split(pkg.PkgPath, "/")
		private := pkg.Name == "main" || slices.Contains(elements, "internal") || slices.Contains(elements, "examples")
		if !private && slices.ContainsFunc(pkg.Types.Scope().Names(), token.IsExported) {
			api.Packages = append(api.Packages, pkg.Types)
		}
	}
	return api, nil
}

func record(api *apidiff.Module, dir string) error {
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	for _, pkg := range api.Packages {
		var data bytes.Buffer
		// An empty file set leaves out positions, and with them local paths.
		if err := gcexportdata.Write(&data, token.NewFileSet(), pkg); err != nil {
			return err
		}
		path := filepath.Join(dir, strings.TrimPrefix(pkg.Path(), api.Path)+extension)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, data.Bytes(), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func readBaseline(module, dir string) (*apidiff.Module, error) {
	baseline, files := &apidiff.Module{Path: module}, os.DirFS(dir)
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		relative, ok := strings.CutSuffix(name, extension)
		if err != nil || !ok {
			return err
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		pkg, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{}, module+"/"+relative)
		baseline.Packages = append(baseline.Packages, pkg)
		return err
	})
	if err == nil && len(baseline.Packages) == 0 {
		err = errors.New("it is empty")
	}
	return baseline, err
}

// check lists the incompatible changes on w, and fails if there is one.
func check(api *apidiff.Module, dir string, w io.Writer) error {
	baseline, err := readBaseline(api.Path, dir)
	if err != nil {
		return fmt.Errorf("the baseline in %s: %w", dir, err)
	}
	var broken []string
	changes := apidiff.ModuleChanges(baseline, api).Changes
	for _, change := range changes {
		if !change.Compatible {
			broken = append(broken, change.Message)
		}
	}
	if len(broken) > 0 {
		slices.Sort(broken)
		fmt.Fprintln(w, strings.Join(broken, "\n"))
		return fmt.Errorf("%d incompatible changes to the exported API", len(broken))
	}
	fmt.Fprintf(w, "%d packages are compatible with the baseline.\n", len(baseline.Packages))
	if len(changes) > 0 {
		fmt.Fprintf(w, "To protect the %d additions too: go run ./internal/apicheck -record\n", len(changes))
	}
	return nil
}
