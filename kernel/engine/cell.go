package engine

import "github.com/quantcell/quantcell/kernel/frontend"

// A Cell is source code to run: imports, declarations and statements in any
// order, or a whole main package.
type Cell struct {
	Code string
	Name string // how messages name it, such as "In[3]" or a file's path
}

// A Result is what a cell that ran to its end leaves to show.
type Result struct {
	// Value is the last expression, drawn. Its Data is nil if there is none.
	Value frontend.Bundle
	// Page is help that was asked for with ?name, if any.
	Page frontend.Bundle
}

// A Kind says why a cell failed.
type Kind string

// The kinds of failure, under the names that a notebook shows.
const (
	CompileError Kind = "CompileError" // the cell did not run, and changed nothing
	Panic        Kind = "Panic"        // a panic, or a fault that would end a Go program
	Failure      Kind = "Error"        // a non-nil error from must, a last expression or a magic
	Interrupt    Kind = "Interrupt"    // the context was cancelled
	Exit         Kind = "Exit"         // os.Exit or log.Fatal
)

// An Error is a cell's failure.
type Error struct {
	Kind    Kind
	Message string
	// Places are the compile errors in order, or the frames of the user's
	// code with the innermost first.
	Places []Place
	Status int // the argument of os.Exit, if Kind is Exit
}

// A Place is a position in a cell, with what there is to say about it.
type Place struct {
	Cell   string // the cell's Name
	Line   int    // from 1
	Column int    // in bytes, from 1
	Source string // the text of the line
	Func   string // the function of a frame; empty at a cell's top level
	Note   string // the message of a compile error
}

// A Completion lists what could replace Code[Start:End], in bytes.
type Completion struct {
	Start, End int
	Matches    []Match
}

// A Match is one candidate of a completion.
type Match struct {
	Text      string
	Kind      string // variable, constant, function, method, field, type, package, keyword, magic or path
	Signature string
}

// A Readiness says whether a console should run what has been typed.
type Readiness string

// The degrees of readiness, under their Jupyter names.
const (
	Complete   Readiness = "complete"
	Incomplete Readiness = "incomplete"
	Invalid    Readiness = "invalid"
)
