package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/quantcell/quantcell/kernel/engine/internal/check"
	"github.com/quantcell/quantcell/kernel/engine/internal/rt"
	"github.com/quantcell/quantcell/kernel/frontend"
)

func placeAt(p check.Position) Place {
	line, column, text := p.Line()
	return Place{Cell: p.Source.Name, Line: line, Column: column, Source: text}
}

// asCompileError returns the problems of a cell as an *Error. Origin may be nil.
func asCompileError(cause error, origin func(int) check.Position) error {
	problems, ok := errors.AsType[check.Problems](cause)
	if !ok {
		return cause
	}
	if origin != nil {
		problems[0].Source.Origin = origin
	}
	err := &Error{Kind: CompileError, Message: problems[0].Message}
	for _, problem := range problems {
		place := placeAt(problem.Position)
		place.Note = problem.Message
		err.Places = append(err.Places, place)
	}
	return err
}

func runError(failure *rt.Failure) *Error {
	kinds := map[rt.Kind]Kind{rt.Panicked: Panic, rt.Erred: Failure, rt.Interrupted: Interrupt, rt.Exited: Exit}
	err := &Error{Kind: kinds[failure.Kind], Message: failure.Message, Status: failure.Status}
	for _, call := range failure.Trace {
		place := placeAt(call.Position)
		if place.Func = call.Func; call.Repeats > 0 {
			place.Func += fmt.Sprintf(" (%d times)", call.Repeats+1)
		}
		err.Places = append(err.Places, place)
	}
	return err
}

// reportOrphan tells of a goroutine that failed when its cell had already ended.
func reportOrphan(out frontend.Frontend, failure *rt.Failure) {
	text := "a goroutine of a finished cell failed: " + strings.Join(runError(failure).Traceback(), "\n") + "\n"
	out.Write(context.Background(), frontend.Stderr, []byte(text))
}
