// Package coursetest tests the lessons in notebooks/: with nbclient on the
// installed kernel, and in JupyterLab with a real browser.
//
// After editing a lesson, or changing what the library shows, save fresh outputs:
//
//	go test ./internal/coursetest -run Lessons -update
//
// "-run Lessons/05" refreshes one. A saved figure keeps its PNG alone, which is
// all that JupyterLab shows of a notebook that is not yet trusted.
//
// # Cell tags
//
//	exercise          A code cell: a stub, the line "// Check your answer.", and calls
//	                  of the lesson's check function, which prints ✓ or ✗ and fails nothing.
//	solution          The Markdown cell after it. Its one Go block stands in for the stub,
//	                  and must turn every ✗ into ✓.
//	raises-exception  The cell must fail. Run All goes on past it.
//	varies            The numbers in its output, such as timings, are not compared,
//	                  and the prose cannot quote them.
//
// # Numbers in the prose
//
// Each must be a number that an output in the same "##" section rounds to, a
// literal in the lesson's code or solutions, or the repeat of an earlier one. 12%
// also stands for 0.12, and signs are ignored.
//
// Single digits, years, headings, code and links are exempt. A figure from
// elsewhere goes in the cell's metadata, as written: "quoted": ["0.33705"].
package coursetest
