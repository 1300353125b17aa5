package report

import "context"

// A ProgressFunc hears that done of total units of a task are finished. It may
// be called from several goroutines at once.
type ProgressFunc func(task string, done, total int)

type progressKey struct{}

// WithProgress returns a context through which long calls report to f.
func WithProgress(ctx context.Context, f ProgressFunc) context.Context {
	return context.WithValue(ctx, progressKey{}, f)
}

// Progress tells the listener of ctx, if it has one, that done of total units
// of a task are finished.
func Progress(ctx context.Context, task string, done, total int) {
	if f, ok := ctx.Value(progressKey{}).(ProgressFunc); ok && f != nil {
		f(task, done, total)
	}
}
