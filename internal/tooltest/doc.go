// Package tooltest tests quantcell under the programs that docs/deployment.md
// names: nbconvert, papermill, jupytext, jupyter console and Dask. It also
// measures the memory of many kernels. The tests are Python, beside this file.
package tooltest
