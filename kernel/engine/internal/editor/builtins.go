package editor

import "github.com/quantcell/quantcell/kernel/engine/internal/check"

// builtins describes the predeclared names that have no package to hold their docs.
var builtins = map[string]page{
	check.Must: {signature: "func must[T any](value T, err error) T", doc: `must returns the value of a call, or fails the cell with the call's error.
It also takes an error alone, or two values and an error.

	x := must(strconv.ParseFloat("1.5", 64))`},
	check.Context: {signature: "var ctx context.Context", doc: `ctx is the running cell's context. An interrupt cancels it, and long library
calls that are given it stop then and show their progress through it.`},

	"append":  {signature: "func append(slice []T, elements ...T) []T", doc: "append returns the slice with the elements added. The result shares the slice's memory if they fit in its capacity."},
	"cap":     {signature: "func cap(v T) int", doc: "cap returns how many elements a slice, an array or a channel's buffer has room for."},
	"clear":   {signature: "func clear(v T)", doc: "clear empties a map, or sets a slice's elements to zero."},
	"close":   {signature: "func close(c chan<- T)", doc: "close tells a channel's receivers that nothing more will be sent."},
	"complex": {signature: "func complex(re, im Float) Complex", doc: "complex returns re + im·i."},
	"copy":    {signature: "func copy(dst, src []T) int", doc: "copy copies as many elements as the shorter slice has, and returns that number."},
	"delete":  {signature: "func delete(m map[K]V, key K)", doc: "delete removes a key from a map, if it is there."},
	"imag":    {signature: "func imag(z Complex) Float", doc: "imag returns the imaginary part of z."},
	"len":     {signature: "func len(v T) int", doc: "len returns the number of elements of a slice, an array, a map or a channel's buffer, or of bytes in a string."},
	"make":    {signature: "func make(T, size ...int) T", doc: "make returns a new slice, map or channel. A slice takes a length and may take a capacity, and is filled with zeros.\n\n\tx := make([]float64, 250)"},
	"max":     {signature: "func max(x T, more ...T) T", doc: "max returns its greatest argument, or NaN if any is NaN. For a slice use slices.Max."},
	"min":     {signature: "func min(x T, more ...T) T", doc: "min returns its least argument, or NaN if any is NaN. For a slice use slices.Min."},
	"new":     {signature: "func new(T) *T", doc: "new returns a pointer to a new variable: a zero of the given type, or a copy of the given value."},
	"panic":   {signature: "func panic(v any)", doc: "panic leaves each function in turn, running its deferred calls. Unless one of them recovers, the cell fails."},
	"print":   {signature: "func print(values ...T)", doc: "print writes basic values to standard error."},
	"println": {signature: "func println(values ...T)", doc: "println writes basic values to standard error, with spaces between them and a line end."},
	"real":    {signature: "func real(z Complex) Float", doc: "real returns the real part of z."},
	"recover": {signature: "func recover() any", doc: "recover, called by a deferred function, stops a panic and returns its value. Otherwise it returns nil. It does not stop an interrupt."},

	"any":        {signature: "type any = interface{}", doc: "any holds a value of any type."},
	"byte":       {signature: "type byte = uint8", doc: "byte is a whole number from 0 to 255."},
	"comparable": {signature: "type comparable interface", doc: "comparable constrains a type parameter to the types that have ==."},
	"error":      {signature: "type error interface {\n    Error() string\n}", doc: "error is what a failed call returns; nil means success. must turns it into the cell's failure."},
	"float32":    {signature: "type float32", doc: "float32 is an IEEE 754 number with about 7 significant digits."},
	"float64":    {signature: "type float64", doc: "float64 is an IEEE 754 number with about 16 significant digits."},
	"int":        {signature: "type int", doc: "int is a signed whole number of 64 bits. It wraps on overflow, and its division drops the remainder."},
	"iota":       {signature: "const iota", doc: "iota counts the lines of a const group, from 0."},
	"nil":        {signature: "nil", doc: "nil is the zero of pointers, slices, maps, channels, funcs and interfaces."},
	"rune":       {signature: "type rune = int32", doc: "rune is a Unicode code point."},
	"string":     {signature: "type string", doc: "string is a fixed sequence of bytes, usually UTF-8 text."},
}
