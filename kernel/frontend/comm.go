package frontend

import "context"

// A CommOpener is a Frontend that can also hold Jupyter comms, the two-way
// channels on which widgets are built. Ask for it with a type assertion, and
// show something static where it is missing.
type CommOpener interface {
	Frontend
	// OpenComm opens a channel to the client's handler for target, such as
	// "jupyter.widget". The message keeps its place among the cell's output.
	// Data and metadata may be nil, and are encoded as JSON before it returns.
	// Receive may be nil.
	OpenComm(target string, data, metadata map[string]any, receive Receiver) Comm
}

// A Receiver handles the data of one message from the client; its numbers are
// float64. It runs between cells and under a cell's guards, so it may call
// functions that cells define, and an interrupt cancels ctx. Out takes the
// output of this one call.
type Receiver func(ctx context.Context, out Frontend, data map[string]any)

// A Comm is an open channel. It outlives the cell that opened it, and its
// methods may be called from several goroutines. Once either side has closed
// it, Send and Close do nothing.
type Comm interface {
	// ID is the name by which the client knows the channel: a widget's model id.
	ID() string
	// Send encodes data as JSON and sends it, as part of the request that the
	// kernel is handling, or else of the last one.
	Send(data map[string]any)
	// Close ends the channel and lets go of its Receiver.
	Close()
}
