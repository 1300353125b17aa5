package install

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A JupyterLab is an installation of JupyterLab.
type JupyterLab struct {
	Path    string // of the program jupyter-lab
	Version string // empty if Private: asking takes seconds
	Private bool   // made by [Lab.Command], and not on PATH
}

// FindJupyterLab returns the JupyterLab on PATH if it works, or else the
// private one if that has been made.
func FindJupyterLab(ctx context.Context) (JupyterLab, bool) {
	path := findProgram("jupyter-lab")
	if version, err := ask(ctx, path, "--version"); err == nil { // a version manager's shim may lead nowhere
		return JupyterLab{Path: path, Version: version}, true
	}
	if dir := completed("environment", func(dir string) string { return inEnvironment(dir, "python") }); dir != "" {
		return JupyterLab{Path: inEnvironment(dir, "jupyter-lab"), Private: true}, true
	}
	return JupyterLab{}, false
}

// HasWidgets reports whether the installation has the ipywidgets extension,
// which draws sliders.
func (j JupyterLab) HasWidgets(ctx context.Context) bool {
	dirs := dataDirs(ctx, filepath.Join(filepath.Dir(j.Path), executable("jupyter")))
	return slices.ContainsFunc(dirs, func(dir string) bool { return exists(widgetsIn(dir)) })
}

func widgetsIn(dataDir string) string {
	return filepath.Join(dataDir, "labextensions", "@jupyter-widgets", "jupyterlab-manager")
}

// A Lab says how to open JupyterLab with the running program as its kernel.
type Lab struct {
	Dir     string    // the working folder, made if missing
	Lessons fs.FS     // files to copy into Dir where it has none of their name; may be nil
	Args    []string  // more arguments for jupyter-lab
	Log     io.Writer // receives the progress; may be nil
}

// Command sets up what is missing and returns the command that starts
// JupyterLab, and the private kernelspec that it will find. The user's own
// Jupyter and its settings are not changed.
func (l Lab) Command(ctx context.Context) (*exec.Cmd, Kernelspec, error) {
	if l.Log == nil {
		l.Log = io.Discard
	}
	dir, err := filepath.Abs(l.Dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return nil, Kernelspec{}, fmt.Errorf("the working folder: %w", err)
	}
	lab, err := l.jupyterLab(ctx)
	if err != nil {
		return nil, Kernelspec{}, err
	}
	// Each program has its own, so that a custom kernel does not replace another.
	dataDir, err := privateDir(filepath.Join("kernelspec", filepath.Base(os.Args[0])))
	if err != nil {
		return nil, Kernelspec{}, err
	}
	spec := Kernelspec{DataDir: dataDir}
	if err := spec.Write(); err != nil {
		return nil, Kernelspec{}, err
	}
	searchPath := slices.Concat([]string{dataDir}, filepath.SplitList(os.Getenv("JUPYTER_PATH")), l.widgets(ctx, lab))
	if err := ctx.Err(); err != nil {
		return nil, Kernelspec{}, err
	}
	copied, err := copyMissing(dir, l.Lessons)
	if err != nil {
		fmt.Fprintf(l.Log, "Could not copy the lessons: %v\n", err)
	} else if len(copied) > 0 {
		fmt.Fprintf(l.Log, "Copied the lessons to %s\n", dir)
	}
	cmd := exec.Command(lab.Path, l.arguments(dir, copied)...)
	cmd.Env = append(os.Environ(), "JUPYTER_PATH="+strings.Join(searchPath, string(os.PathListSeparator)))
	cmd.Env = cmd.Environ() // without the earlier JUPYTER_PATH
	return cmd, spec, nil
}

func (l Lab) jupyterLab(ctx context.Context) (JupyterLab, error) {
	if lab, ok := FindJupyterLab(ctx); ok {
		return lab, nil
	}
	fmt.Fprintln(l.Log, "There is no JupyterLab on PATH. Installing a private one; this happens once.")
	dir, err := fill(ctx, "environment", setup{l.Log}.environment)
	return JupyterLab{Path: inEnvironment(dir, "jupyter-lab"), Private: true}, err
}

// widgets returns the data folder, if any, that lab needs to draw sliders.
func (l Lab) widgets(ctx context.Context, lab JupyterLab) []string {
	if lab.Private || lab.HasWidgets(ctx) {
		return nil
	}
	dir := completed("widgets", func(dir string) string { return widgetsIn(PrefixDataDir(dir)) })
	if dir == "" {
		fmt.Fprintln(l.Log, "This JupyterLab lacks the extension for sliders. Fetching a private copy; this happens once.")
		var err error
		if dir, err = fill(ctx, "widgets", setup{l.Log}.widgets); err != nil {
			fmt.Fprintf(l.Log, "Going on without sliders (%v). To get them: pip install jupyterlab_widgets\n", err)
			return nil
		}
	}
	return []string{PrefixDataDir(dir)}
}

// arguments leaves Jupyter's token and address alone. Jupyter refuses a
// setting that is given twice, so none is added that the user has given.
func (l Lab) arguments(dir string, copied []string) []string {
	given := func(names ...string) bool {
		return slices.ContainsFunc(l.Args, func(arg string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return strings.Contains(arg, name) })
		})
	}
	args := []string{dir}
	first := slices.IndexFunc(copied, func(name string) bool { return strings.HasPrefix(name, "01-") })
	if first >= 0 && !given("default_url") {
		args = append(args, "--LabApp.default_url=/lab/tree/"+copied[first])
	}
	if os.Geteuid() == 0 && !given("allow-root", "allow_root") { // as in most containers
		fmt.Fprintln(l.Log, "Running as root, so passing --allow-root: cells will have root's rights.")
		args = append(args, "--allow-root")
	}
	return append(args, l.Args...)
}

// copyMissing copies the files that dir does not have, and returns their names.
func copyMissing(dir string, files fs.FS) (copied []string, err error) {
	if files == nil {
		return nil, nil
	}
	err = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		target := filepath.Join(dir, name)
		if entry.IsDir() {
			return os.MkdirAll(target, 0o777)
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		file, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			return nil
		} else if err != nil {
			return err
		}
		_, err = file.Write(content)
		if err := errors.Join(err, file.Close()); err != nil {
			os.Remove(target) // half a lesson would pass for the user's file next time
			return err
		}
		copied = append(copied, name)
		return nil
	})
	return copied, err
}
