// Package doctest tests the manual: README.md, the pages under docs, and the
// examples in the library's doc comments.
//
// A page's samples run as the cells of one fresh notebook, in an empty folder.
// The words after a block's opening fence say what it is:
//
//	go         a cell that must run to its end
//	go fails   a cell that must fail
//	output     all that the cell before it shows, with its error if it fails
//
// In an output block, a line "..." stands for any lines. Other blocks, such as
// text, do not run. Relative links must lead to a file, and to its heading.
//
// An example in a doc comment runs in a notebook of its own. The names that it
// takes for granted, such as model, are declared in testdata/given.
package doctest
