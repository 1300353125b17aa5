package report

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const (
	defaultDigits = 6
	exactDigits   = 17  // enough to tell any two float64 apart
	maxCellBytes  = 500 // longer text is cut
)

// A cell is a value as text. A number is split at its decimal point, so that
// a column can line up there.
type cell struct {
	text     string
	fraction string // the point and all after it
	number   bool
}

// formatColumn formats the values of one column alike.
func formatColumn(values []any, digits int) []cell {
	decimals, layout := 0, time.DateOnly
	for _, v := range values {
		switch v := v.(type) {
		case float64:
			if text := formatFloat(v, digits, 0); !strings.Contains(text, "e") {
				decimals = max(decimals, len(numberCell(text).fraction)-1)
			}
		case time.Time:
			if needed := timeLayout(v); len(needed) > len(layout) {
				layout = needed
			}
		}
	}
	cells := make([]cell, len(values))
	for i, v := range values {
		switch v := v.(type) {
		case nil:
		case float64:
			cells[i] = numberCell(formatFloat(v, digits, decimals))
		case time.Time:
			cells[i].text = v.Format(layout)
		default:
			cells[i] = otherCell(v)
		}
	}
	return cells
}

func otherCell(v any) cell {
	value := reflect.ValueOf(v)
	switch v.(type) {
	case error, fmt.Stringer:
	default:
		if value.CanInt() || value.CanUint() || value.CanFloat() {
			return numberCell(fmt.Sprint(v))
		}
		if !isFlat(value.Type()) && !isShortList(value) {
			return cell{text: fmt.Sprintf("(%T)", v)}
		}
	}
	text := fmt.Sprint(v)
	if len(text) > maxCellBytes {
		end := maxCellBytes
		for end > maxCellBytes-utf8.UTFMax && !utf8.RuneStart(text[end]) {
			end--
		}
		text = text[:end] + "…"
	}
	return cell{text: printable(text)}
}

// isFlat reports whether values of t refer to nothing. Any other may hold
// itself, and printing that overflows the stack.
func isFlat(t reflect.Type) bool {
	if t.Kind() == reflect.Struct {
		for field := range t.Fields() {
			if !isFlat(field.Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
}

func isShortList(v reflect.Value) bool {
	return (v.Kind() == reflect.Slice || v.Kind() == reflect.Array) && v.Len() <= maxCellBytes && isFlat(v.Type().Elem())
}

func numberCell(text string) cell {
	if i := strings.IndexAny(text, ".e"); i >= 0 {
		return cell{text: text[:i], fraction: text[i:], number: true}
	}
	return cell{text: text, number: true}
}

// formatFloat rounds x to significant digits, but never rounds its whole
// part. It keeps trailing zeros up to the given number of decimals.
func formatFloat(x float64, digits, decimals int) string {
	size := math.Abs(x)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return fmt.Sprint(x)
	}
	if digits < 0 || digits >= exactDigits {
		if x != 0 && (size < 1e-4 || size >= 1e15) {
			return strconv.FormatFloat(x, 'e', -1, 64)
		}
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	if x == 0 {
		return "0"
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	if exponent < -4 || exponent >= 15 {
		return trimZeros(mantissa, 0) + "e" + power
	}
	return trimZeros(strconv.FormatFloat(x, 'f', max(digits-1-exponent, 0), 64), decimals)
}

// trimZeros drops the trailing zeros that lie beyond keep decimals.
func trimZeros(text string, keep int) string {
	whole, fraction, _ := strings.Cut(text, ".")
	end := max(len(strings.TrimRight(fraction, "0")), min(keep, len(fraction)))
	if end == 0 {
		return whole
	}
	return whole + "." + fraction[:end]
}

// timeLayout returns the shortest layout that loses nothing of t's clock.
func timeLayout(t time.Time) string {
	switch hour, minute, second := t.Clock(); {
	case t.Nanosecond() != 0:
		return time.DateTime + ".999999999"
	case second != 0:
		return time.DateTime
	case hour != 0 || minute != 0:
		return "2006-01-02 15:04"
	}
	return time.DateOnly
}

// printable spells out control characters, which would break a row or drive
// a terminal, and replaces invalid UTF-8.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
