package cli

import (
	"context"
	"fmt"
	"os/exec"
	"strings"

	"github.com/quantcell/quantcell/install"
	"github.com/quantcell/quantcell/kernel/engine"
)

var doctorCommand = command{
	name: "doctor", summary: "Check the installation, and say how to mend it",
	usage: "doctor [--name NAME]",
	help: "Checks Python, JupyterLab, the kernelspec and the accelerator. It changes nothing.\n" +
		"The exit status is 1 if there is a problem. A note is about something that you may not need.",
	run: runDoctor,
}

// A verdict grades a finding.
type verdict string

const (
	fine    verdict = "ok"
	note    verdict = "note"
	problem verdict = "problem"
)

type finding struct {
	verdict       verdict
	state, remedy string
}

func runDoctor(c *call) error {
	name := c.flags.String("name", install.DefaultName, "the kernel's `NAME` (default quantcell)")
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	var outcome error
	show := func(subject string, f finding) {
		fmt.Fprintf(c.stdout, "%-8s %-12s %s\n", f.verdict, subject, f.state)
		if f.remedy != "" {
			fmt.Fprintf(c.stdout, "%22s%s\n", "", f.remedy)
		}
		if f.verdict == problem {
			outcome = statusFailed
		}
	}
	fmt.Fprintln(c.stdout, versionLine())
	ctx := context.Background()
	lab, hasLab := install.FindJupyterLab(ctx)
	show("Python", checkPython(ctx, hasLab))
	show("JupyterLab", checkLab(ctx, lab, hasLab))
	show("kernelspec", checkKernelspec(ctx, *name, hasLab && !lab.Private))
	show("accelerator", checkAccelerator())
	return outcome
}

func checkPython(ctx context.Context, hasLab bool) finding {
	python, err := install.FindPython(ctx)
	if err == nil {
		return finding{fine, python.Version + " at " + python.Path, ""}
	}
	if _, noUV := exec.LookPath("uv"); hasLab || noUV == nil {
		return finding{note, err.Error(), "`quantcell lab` can do without it here."}
	}
	return finding{problem, err.Error(), "Install Python 3 or uv. Only notebooks need it; `quantcell run` and `quantcell repl` do not."}
}

func checkLab(ctx context.Context, lab install.JupyterLab, found bool) finding {
	state := lab.Version + " at " + lab.Path
	switch {
	case !found:
		return finding{note, "none on PATH", "`quantcell lab` installs a private one. Or: pip install jupyterlab jupyterlab_widgets"}
	case lab.Private:
		state = "private, at " + lab.Path
	case !lab.HasWidgets(ctx):
		return finding{note, state + ", without the extension for sliders", "`quantcell lab` provides it. Or: pip install jupyterlab_widgets"}
	}
	return finding{fine, state, ""}
}

func checkKernelspec(ctx context.Context, name string, ownJupyter bool) finding {
	spec, found := install.FindKernelspec(ctx, name)
	command := "quantcell install"
	if name != install.DefaultName {
		command += " --name " + name
	}
	if !found {
		missing := finding{note, "not installed", "`quantcell lab` needs none. For any other Jupyter, run: " + command}
		if ownJupyter {
			missing.verdict = problem
		}
		return missing
	}
	if user, _ := install.UserDataDir(); user != spec.DataDir {
		if prefix, ok := strings.CutSuffix(spec.DataDir, install.PrefixDataDir("")); ok {
			command += fmt.Sprintf(" --prefix %q", prefix)
		}
	}
	program, current, err := spec.Program()
	if err != nil {
		return finding{problem, err.Error(), "Run: " + command}
	}
	version, err := exec.CommandContext(ctx, program, "version").Output()
	switch {
	case err != nil:
		return finding{problem, fmt.Sprintf("%s cannot start its program: %v", spec.Dir(), err), "Run: " + command}
	case !current:
		state := fmt.Sprintf("%s starts another build: %s", spec.Dir(), strings.TrimSpace(string(version)))
		return finding{note, state, "To use this one, run: " + command}
	}
	return finding{fine, spec.Dir(), ""}
}

func checkAccelerator() finding {
	if err := engine.Accelerator(); err != nil {
		return finding{note, "off, so all cells are interpreted: " + err.Error(),
			"It needs Linux or macOS, a C compiler, and on PATH the Go release that built quantcell with cgo."}
	}
	return finding{fine, "hot functions are compiled by the Go toolchain", ""}
}
