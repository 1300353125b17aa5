// Package cell reads the text of one cell as a number or a date. It reports
// every reading that the text allows; its callers choose from the whole column.
package cell

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A Number is a cell with its sign, unit and exponent taken off.
type Number struct {
	Unit     string // "%", a currency or ""
	Suffix   bool   // it ended in K, M, B or T
	digits   string // with decimal mark and grouping
	exponent string
	negative bool
	byPoint  bool // valid with a decimal point
	byComma  bool // valid with a decimal comma
}

// Longer signs come before those that they contain.
var currencies = []string{
	"US$", "HK$", "NZ$", "R$", "A$", "C$", "S$", "$", "€", "£", "¥", "₹", "₩", "₺", "₽", "Rp.", "Rp", "RM",
	"USD", "EUR", "GBP", "JPY", "CHF", "IDR", "MYR", "SGD", "AUD", "CAD",
}

var plainSigns = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")

// narrow replaces full-width characters and typographic signs by ASCII.
func narrow(s string) string {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return plainSigns.Replace(width.Fold.String(s))
		}
	}
	return s
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// ParseNumber reports whether s is a number under either decimal mark.
func ParseNumber(s string) (n Number, ok bool) {
	if s == "" {
		return n, false
	}
	if n.plain(s) {
		return n, true
	}
	s = n.undress(narrow(s))
	if i := strings.IndexAny(s, "eE"); i >= 0 {
		if _, err := strconv.ParseInt(s[i+1:], 10, 16); err != nil || n.Suffix {
			return n, false
		}
		s, n.exponent = s[:i], s[i:]
	}
	n.digits = s
	mayGroup := n.exponent == "" || n.Suffix
	n.byPoint, n.byComma = wellFormed(s, '.', mayGroup), wellFormed(s, ',', mayGroup)
	return n, n.byPoint || n.byComma
}

// plain is the quick path for -123.45 and -123,45.
func (n *Number) plain(s string) bool {
	digits := strings.TrimPrefix(s, "-")
	point := -1
	for i := range len(digits) {
		if c := digits[i]; (c == '.' || c == ',') && point < 0 && i > 0 {
			point = i
		} else if !isDigit(c) {
			return false
		}
	}
	if digits == "" {
		return false
	}
	either := point < 0 || point <= 3 && len(digits)-point == 4 && digits[0] != '0'
	n.digits, n.negative = digits, len(digits) < len(s)
	n.byPoint, n.byComma = either || digits[point] == '.', either || digits[point] == ','
	return true
}

// undress takes at most one sign, one unit and one suffix off s.
func (n *Number) undress(s string) string {
	signed := false
	for len(s) > 1 {
		first, last := s[0], s[len(s)-1]
		switch {
		case isDigit(first) && isDigit(last):
			return s
		case !signed && first == '(' && last == ')':
			s, signed, n.negative = s[1:len(s)-1], true, true
		case !signed && (first == '-' || first == '+'):
			s, signed, n.negative = s[1:], true, first == '-'
		case strings.HasSuffix(s, ",-") && n.Unit != "": // Rp 1.500,- is a whole amount
			s = s[:len(s)-1] + "0"
		case !signed && last == '-' && isDigit(s[len(s)-2]):
			s, signed, n.negative = s[:len(s)-1], true, true
		case n.Unit == "" && last == '%':
			s, n.Unit = s[:len(s)-1], "%"
		case !n.Suffix && isDigit(s[len(s)-2]) && strings.IndexByte("KMBT", last) >= 0:
			s, n.Suffix = s[:len(s)-1], true
			n.exponent = [...]string{"e3", "e6", "e9", "e12"}[strings.IndexByte("KMBT", last)]
		default:
			i := slices.IndexFunc(currencies, func(c string) bool { return strings.HasPrefix(s, c) || strings.HasSuffix(s, c) })
			if i < 0 || n.Unit != "" {
				return s
			}
			n.Unit = strings.TrimSuffix(currencies[i], ".")
			rest, cut := strings.CutPrefix(s, currencies[i])
			if !cut {
				rest = strings.TrimSuffix(s, currencies[i])
			}
			s = rest
		}
		s = strings.Trim(s, " ")
	}
	return s
}

// wellFormed reports whether s is digits with at most one decimal mark, and
// grouping only as in 1,234,567 or the Indian 12,34,567.
func wellFormed(s string, mark byte, mayGroup bool) bool {
	whole, fraction, _ := strings.Cut(s, string(mark))
	if whole == "" && fraction == "" || !allDigits(fraction) {
		return false
	}
	run, inner, separator := 0, 0, byte(0)
	for i := range len(whole) {
		switch c := whole[i]; {
		case isDigit(c):
			run++
			continue
		case separator == 0:
			if !mayGroup || run == 0 || run > 3 || whole[0] == '0' || strings.IndexByte(".,' ", c) < 0 {
				return false
			}
			separator = c
		case c != separator, inner != 0 && run != inner, run != 3 && (run != 2 || c != ','):
			return false
		default:
			inner = run
		}
		run = 0
	}
	return separator == 0 || run == 3
}

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}

// Mark returns the only decimal mark under which n is valid, or 0 if both do.
func (n Number) Mark() byte {
	switch {
	case !n.byComma:
		return '.'
	case !n.byPoint:
		return ','
	}
	return 0
}

// Doubt returns the mark in a number such as 1,234, whose value depends on
// whether that mark is the decimal one. For any other number it returns 0.
func (n Number) Doubt() byte {
	if k := len(n.digits) - 4; n.byPoint && n.byComma && k > 0 && (n.digits[k] == '.' || n.digits[k] == ',') {
		return n.digits[k]
	}
	return 0
}

// Value returns n, correctly rounded, under the given decimal mark. It fails
// if the mark does not fit or the number overflows.
func (n Number) Value(mark byte) (float64, bool) {
	if only := n.Mark(); only != 0 && only != mark {
		return 0, false
	}
	var room [48]byte
	text := room[:0]
	for i := range len(n.digits) {
		if c := n.digits[i]; isDigit(c) {
			text = append(text, c)
		} else if c == mark {
			text = append(text, '.')
		}
	}
	v, err := strconv.ParseFloat(string(append(text, n.exponent...)), 64)
	if n.negative {
		v = -v
	}
	return v, err == nil
}

// IsNumber reports whether s is a number under either decimal mark.
func IsNumber(s string) bool {
	_, ok := ParseNumber(s)
	return ok
}

// IsMissing reports whether s is one of the usual marks for no value.
func IsMissing(s string) bool {
	if s == "" {
		return true
	}
	if isDigit(s[len(s)-1]) || len(s) > 20 {
		return false
	}
	switch strings.ToLower(s) {
	case ".", "..", "...", "…", "-", "--", "---", "–", "—", ":", "null", "none", "nil", "nan", "nat", "<na>",
		"na", "n/a", "n.a.", "n.a", "nd", "n/d", "n.d.", "nc", `\n`, "#n/a", "#n/a n/a", "#na",
		"#nv", "#n/d", "#n/b", "#n/v", "bank holiday":
		return true
	}
	return false
}

// IsError reports whether s is a spreadsheet's error value, such as #DIV/0!.
func IsError(s string) bool {
	return len(s) > 3 && s[0] == '#' && (s[len(s)-1] == '!' || s[len(s)-1] == '?') && !strings.Contains(s, " ")
}

// IsZero reports whether n is zero.
func (n Number) IsZero() bool { return !strings.ContainsAny(n.digits, "123456789") }
