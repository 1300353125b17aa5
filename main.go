// Quantcell is a Jupyter kernel for Go with a finance and numerics library
// preloaded. It also runs scripts and notebooks with no Jupyter.
//
//	quantcell lab       open JupyterLab with the kernel and the lessons
//	quantcell --help    list the other commands
package main

import "github.com/quantcell/quantcell/internal/cli"

func main() { cli.Main(nil) }
