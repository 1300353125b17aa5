package notebook

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quantcell/quantcell/kernel/bindings"
	"github.com/quantcell/quantcell/kernel/engine"
)

// A Parameter is a value for a notebook's variable, as typed on a command line.
type Parameter struct{ Name, Value string }

// A ParameterError says that a parameter does not fit the notebook.
type ParameterError struct{ error }

// assignments returns the code that sets parameters. It is built from parsed
// values, and holds none of the typed text that could be more than a literal.
func assignments(eng *engine.Engine, parameters []Parameter) (string, error) {
	code := "// Parameters"
	for _, p := range parameters {
		goType, ok := eng.TypeOf(p.Name)
		if !ok || !token.IsIdentifier(p.Name) {
			return "", &ParameterError{fmt.Errorf("parameter %q: the cell tagged %q declares no such variable", p.Name, tagParameters)}
		}
		value, err := literal(goType, p.Value)
		if err != nil {
			return "", &ParameterError{fmt.Errorf("parameter %s (%s): %w", p.Name, goType, err)}
		}
		code += "\n" + p.Name + " = " + value
	}
	return code, nil
}

// literal reads text as a value of goType, and returns that in Go.
func literal(goType, text string) (string, error) {
	if goType == "string" {
		return strconv.Quote(text), nil
	}
	text = strings.TrimSpace(text)
	if element, ok := strings.CutPrefix(goType, "[]"); ok {
		return sliceLiteral(element, text)
	}
	switch goType {
	case "bool":
		value, err := strconv.ParseBool(text)
		if err != nil {
			return "", fmt.Errorf("%q is not true or false", text)
		}
		return strconv.FormatBool(value), nil
	case "time.Duration":
		value, err := time.ParseDuration(text)
		if err != nil {
			return "", fmt.Errorf("%q is not a duration such as 1h30m", text)
		}
		return strconv.FormatInt(int64(value), 10), nil
	case "time.Time":
		return timeLiteral(text)
	}
	if obj := types.Universe.Lookup(goType); obj != nil && !types.IsInterface(obj.Type()) {
		return numberLiteral(goType, text)
	}
	if !token.IsIdentifier(strings.Replace(goType, ".", "", 1)) {
		return "", errors.New("only numbers, strings, bools, times, durations and slices of them can be set")
	}
	return namedLiteral(goType, text)
}

// namedLiteral goes by the look of text, since a type's name does not tell what
// it holds. The compiler refuses a literal that does not fit. The constants of
// a package's type, such as option.Put, count as its literals.
func namedLiteral(goType, text string) (string, error) {
	if number, err := numberLiteral("complex128", text); err == nil || leadingZero.MatchString(text) {
		return number, err
	}
	if text == "true" || text == "false" {
		return text, nil
	}
	if name, ok := constantNamed(goType, text); ok {
		return name, nil
	}
	return strconv.Quote(unquoted(text)), nil
}

func unquoted(text string) string {
	if value, err := strconv.Unquote(text); err == nil {
		return value
	}
	return text
}

var leadingZero = regexp.MustCompile(`^[-+]?0[\d_]+$`)

// numberLiteral accepts one of Go's number literals with an optional sign, if
// it is a value of the predeclared type goType.
func numberLiteral(goType, text string) (string, error) {
	if leadingZero.MatchString(text) {
		return "", fmt.Errorf("%s is octal in Go; leave out the zeros in front, or write 0o", text)
	}
	expr, err := parser.ParseExpr(text)
	operand := expr
	if signed, ok := expr.(*ast.UnaryExpr); ok && (signed.Op == token.SUB || signed.Op == token.ADD) {
		operand = signed.X
	}
	if number, ok := operand.(*ast.BasicLit); err != nil || !ok || !isNumber(number, goType) || types.ExprString(expr) != text {
		return "", fmt.Errorf("%q is not a number", text)
	}
	exact, _ := types.Eval(token.NewFileSet(), nil, token.NoPos, text)
	rounded, err := types.Eval(token.NewFileSet(), nil, token.NoPos, goType+"("+text+")")
	if err != nil || constant.Sign(rounded.Value) == 0 && constant.Sign(exact.Value) != 0 {
		return "", fmt.Errorf("%s does not fit the type", text)
	}
	return text, nil
}

func isNumber(lit *ast.BasicLit, goType string) bool {
	return lit.Kind != token.STRING && (lit.Kind != token.CHAR || goType == "rune" || goType == "byte")
}

func timeLiteral(text string) (string, error) {
	for _, layout := range []string{time.DateOnly, time.DateTime, time.RFC3339} {
		t, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		zone := "time.UTC"
		if _, offset := t.Zone(); offset != 0 {
			zone = fmt.Sprintf(`time.FixedZone("", %d)`, offset)
		}
		return fmt.Sprintf("time.Date(%d, %d, %d, %d, %d, %d, %d, %s)",
			t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), zone), nil
	}
	return "", fmt.Errorf("%q is not a date such as 2008-12-31 or 2008-12-31T16:30:00Z", text)
}

// sliceLiteral reads a list that is written 1,2 or [1, 2] or []float64{1, 2}.
func sliceLiteral(element, text string) (string, error) {
	if inner, ok := between(text, "[]"+element+"{", "}"); ok {
		text = inner
	} else if inner, ok := between(text, "{", "}"); ok {
		text = inner
	} else if inner, ok := between(text, "[", "]"); ok {
		text = inner
	}
	var values []string
	for i, item := range splitList(text) {
		if element == "string" {
			item = unquoted(item)
		}
		value, err := literal(element, item)
		if err != nil {
			return "", fmt.Errorf("index %d: %w", i, err)
		}
		values = append(values, value)
	}
	return "[]" + element + "{" + strings.Join(values, ", ") + "}", nil
}

func between(text, open, close string) (string, bool) {
	text, opened := strings.CutPrefix(text, open)
	text, closed := strings.CutSuffix(text, close)
	return text, opened && closed
}

// splitList cuts at the commas that are outside quotes and brackets.
func splitList(text string) []string {
	var items []string
	depth, start := 0, 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"', '`':
			if quoted, err := strconv.QuotedPrefix(text[i:]); err == nil {
				i += len(quoted) - 1
			}
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case ',':
			if depth == 0 {
				items, start = append(items, strings.TrimSpace(text[start:i])), i+1
			}
		}
	}
	if last := strings.TrimSpace(text[start:]); last != "" {
		items = append(items, last)
	}
	return items
}

// constantNamed returns pkg.Name if text, with or without "pkg.", names a
// constant of the type pkg.Type in a preloaded package.
func constantNamed(goType, text string) (string, bool) {
	pkgName, name, _ := strings.Cut(goType, ".")
	bare := strings.TrimPrefix(text, pkgName+".")
	all := bindings.All()
	i := slices.IndexFunc(all, func(p bindings.Package) bool { return p.Preloaded && p.Name == pkgName })
	if i < 0 {
		return "", false
	}
	pkg, err := bindings.NewImporter(token.NewFileSet(), all).Import(all[i].Path)
	if err != nil {
		return "", false
	}
	c, ok := pkg.Scope().Lookup(bare).(*types.Const)
	return pkgName + "." + bare, ok && c.Type().String() == pkg.Path()+"."+name
}
