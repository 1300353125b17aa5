package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/quantcell/quantcell/install"
)

var installCommand = command{
	name: "install", summary: "Add the kernel to your own Jupyter",
	usage: "install [--user | --prefix DIR | --sys-prefix] [--name NAME]",
	help: "Writes the kernelspec, with a copy of this program in it. Run it again after an upgrade.\n" +
		"It also starts to fill Go's build cache in the background, for the accelerator.",
	run: runInstall,
}

var uninstallCommand = command{
	name: "uninstall", summary: "Remove the kernel from Jupyter",
	usage: "uninstall [--user | --prefix DIR | --sys-prefix] [--name NAME]",
	help:  "Removes the kernelspec that install wrote with the same flags. Notebooks are not touched.",
	run:   runUninstall,
}

func runInstall(c *call) error {
	displayName := c.flags.String("display-name", "", "the `TEXT` in Jupyter's menus (default \"Go (NAME)\")")
	noWarm := c.noWarmFlag()
	spec, err := c.parseKernelspec()
	if err != nil {
		return err
	}
	spec.DisplayName = *displayName
	if err := spec.Write(); errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w\nChoose a place that you can write with --user or --prefix", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintf(c.stdout, "Installed the kernelspec %s in %s\n", spec.Name, spec.Dir())
	if !*noWarm {
		warmInBackground(spec)
	}
	return nil
}

func runUninstall(c *call) error {
	spec, err := c.parseKernelspec()
	if err != nil {
		return err
	}
	switch err := spec.Remove(); {
	case err == nil:
		fmt.Fprintf(c.stdout, "Removed the kernelspec %s from %s\n", spec.Name, spec.Dir())
	case errors.Is(err, fs.ErrNotExist):
		fmt.Fprintf(c.stdout, "Nothing to remove: there is no kernelspec in %s\n", spec.Dir())
		if other, ok := install.FindKernelspec(context.Background(), spec.Name); ok {
			fmt.Fprintf(c.stdout, "There is one in %s; name its place with --user, --prefix or --sys-prefix.\n", other.Dir())
		}
	default:
		return err
	}
	return nil
}

// parseKernelspec reads the flags that say where a kernelspec is.
func (c *call) parseKernelspec() (install.Kernelspec, error) {
	user := c.flags.Bool("user", false, "for this user (the default)")
	sysPrefix := c.flags.Bool("sys-prefix", false, "in the environment of the Python on PATH")
	var prefix string
	c.flags.Func("prefix", "in `DIR`/share/jupyter", func(dir string) error {
		if prefix = dir; dir == "" {
			return errors.New("it names no folder")
		}
		return nil
	})
	var spec install.Kernelspec
	c.flags.StringVar(&spec.Name, "name", install.DefaultName, "the kernel's `NAME` (default quantcell)")
	_, err := c.parse(0, 0)
	switch {
	case err != nil:
	case *user && *sysPrefix || (*user || *sysPrefix) && prefix != "":
		err = usagef("give only one of --user, --prefix and --sys-prefix")
	case prefix != "":
		spec.DataDir = install.PrefixDataDir(prefix)
	case *sysPrefix:
		var python install.Python
		if python, err = install.FindPython(context.Background()); err != nil {
			err = fmt.Errorf("%w; activate the environment, or give its folder with --prefix", err)
		}
		spec.DataDir = install.PrefixDataDir(python.Prefix)
	default:
		spec.DataDir, err = install.UserDataDir()
	}
	return spec, err
}
