package render

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	wholeBudget = 20_000  // bytes of text for a value shown alone
	cellBudget  = 80      // bytes of text for a value in a table
	lineWidth   = 120     // bytes up to which a value counts as short
	maxElements = 200     // a longer list shows only its two ends
	endElements = 10      // elements kept at each end
	maxDepth    = 20      // levels of nesting
	maxSorted   = 100_000 // of a larger map, arbitrary entries are shown
	skipped     = -1      // stands for the indices left out
)

// line returns v in Go's notation, abridged.
func line(v any) string { return format(accessible(reflect.ValueOf(v)), wholeBudget) }

// Label returns a short name for v. A string is its own name.
func Label(v any) string {
	value := accessible(reflect.ValueOf(v))
	if value.Kind() == reflect.String && !describesItself(value) {
		return value.String()
	}
	return format(value, cellBudget)
}

// format writes v as %+v would, but quotes strings, follows pointers, stops at
// a cycle and abridges what does not fit in about budget bytes.
func format(v reflect.Value, budget int) string {
	p := printer{budget: budget}
	p.value(v, 0)
	return p.String()
}

type printer struct {
	strings.Builder
	budget int
	path   []reference // the containers being printed
}

type reference struct {
	typ     reflect.Type
	address uintptr
	length  int
}

func (p *printer) value(v reflect.Value, depth int) {
	if v = concrete(v); !v.IsValid() {
		p.WriteString("<nil>")
		return
	}
	if describesItself(v) {
		// fmt turns a panic in the method into text.
		text, note := p.cut(fmt.Sprint(v.Interface()))
		p.WriteString(strings.ToValidUTF8(text, "\uFFFD") + note)
		return
	}
	switch v.Kind() {
	case reflect.String:
		text, note := p.cut(v.String())
		p.WriteString(strconv.Quote(text) + note)
	case reflect.Func, reflect.Chan:
		if v.IsNil() {
			p.WriteString("<nil>")
		} else {
			p.WriteString(v.Type().String())
		}
	case reflect.Pointer, reflect.Map, reflect.Slice:
		p.referent(v, depth)
	case reflect.Array:
		p.list(v, depth)
	case reflect.Struct:
		p.sequence("{", "}", ends(v.NumField(), maxElements, endElements), depth, func(i int) {
			p.WriteString(v.Type().Field(i).Name + ":")
			p.value(v.Field(i), depth+1)
		})
	default:
		fmt.Fprint(p, v.Interface())
	}
}

// referent prints what v refers to, unless that is being printed already.
func (p *printer) referent(v reflect.Value, depth int) {
	ref := reference{typ: v.Type(), address: v.Pointer()}
	if v.Kind() != reflect.Pointer {
		ref.length = v.Len()
	}
	if slices.Contains(p.path, ref) {
		p.WriteString("<cycle>")
		return
	}
	p.path = append(p.path, ref)
	defer func() { p.path = p.path[:len(p.path)-1] }()
	switch {
	case v.Kind() == reflect.Slice:
		p.list(v, depth)
	case v.Kind() == reflect.Map:
		p.mapping(v, depth)
	case v.IsNil():
		p.WriteString("<nil>")
	case depth > maxDepth:
		p.WriteString("&…")
	default:
		p.WriteString("&")
		p.value(v.Elem(), depth+1)
	}
}

// shown picks the elements of a list of n: fewer of a nested one.
func (p *printer) shown(n, depth int) []int {
	if depth > 0 || p.budget < wholeBudget {
		return ends(n, 2*endElements, 3)
	}
	return ends(n, maxElements, endElements)
}

func (p *printer) list(v reflect.Value, depth int) {
	if !p.sequence("[", "]", p.shown(v.Len(), depth), depth, func(i int) { p.value(v.Index(i), depth+1) }) {
		fmt.Fprintf(p, " (%d elements)", v.Len())
	}
}

func (p *printer) mapping(v reflect.Value, depth int) {
	var entries []entry
	if depth == 0 && p.budget == wholeBudget {
		entries = sortedEntries(v, maxSorted)
	} else if depth <= maxDepth {
		entries = sortedEntries(v, maxElements) // there may be many such maps
	}
	indices := p.shown(len(entries), depth)
	if len(entries) < v.Len() {
		indices = append(indices[:min(len(indices), 3)], skipped)
	}
	whole := p.sequence("map[", "]", indices, depth, func(i int) {
		p.value(entries[i].key, depth+1)
		p.WriteString(":")
		p.value(entries[i].value, depth+1)
	})
	if !whole {
		fmt.Fprintf(p, " (%d entries)", v.Len())
	}
}

// sequence prints items between brackets, and reports whether it left none out.
func (p *printer) sequence(opening, closing string, indices []int, depth int, item func(i int)) bool {
	p.WriteString(opening)
	defer p.WriteString(closing)
	for k, i := range indices {
		if k > 0 {
			p.WriteString(" ")
		}
		if p.Len() >= p.budget || depth > maxDepth {
			p.WriteString("…")
			return false
		}
		if i == skipped {
			p.WriteString("…")
		} else {
			item(i)
		}
	}
	return !slices.Contains(indices, skipped)
}

// cut shortens text to what is left of the budget, and says so in note.
func (p *printer) cut(text string) (kept, note string) {
	end := max(p.budget-p.Len(), cellBudget)
	if len(text) <= end {
		return text, ""
	}
	for floor := end - utf8.UTFMax; end > floor && !utf8.RuneStart(text[end]); {
		end--
	}
	return text[:end], fmt.Sprintf("… (%d bytes)", len(text))
}

// ends lists 0 to n-1, or keep indices from each end if n is over the limit.
func ends(n, limit, keep int) []int {
	var indices []int
	add := func(from, to int) {
		for i := from; i < to; i++ {
			indices = append(indices, i)
		}
	}
	if n <= limit {
		add(0, n)
		return indices
	}
	add(0, keep)
	indices = append(indices, skipped)
	add(n-keep, n)
	return indices
}

func describesItself(v reflect.Value) bool {
	return v.Type().Implements(reflect.TypeFor[error]()) ||
		v.Type().Implements(reflect.TypeFor[fmt.Stringer]()) ||
		v.Type().Implements(reflect.TypeFor[fmt.Formatter]())
}

// concrete returns what v holds if it is an interface, and v itself otherwise.
func concrete(v reflect.Value) reflect.Value {
	if v = accessible(v); v.Kind() == reflect.Interface {
		return accessible(v.Elem())
	}
	return v
}

// accessible returns v in a form whose unexported fields can be read as
// interfaces, so that a date in such a field still prints as a date.
func accessible(v reflect.Value) reflect.Value {
	switch {
	case !v.IsValid():
	case v.CanAddr():
		return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
	case v.Kind() == reflect.Struct || v.Kind() == reflect.Array:
		copied := reflect.New(v.Type()).Elem()
		copied.Set(v)
		return copied
	}
	return v
}

type entry struct {
	key, value reflect.Value
	text       string // orders the keys that are neither numbers nor strings
}

// sortedEntries returns a map's entries by key, or a few if it has over most.
func sortedEntries(m reflect.Value, most int) []entry {
	limit := m.Len()
	if limit > most {
		limit = 2 * endElements
	}
	entries := make([]entry, 0, limit)
	for it := m.MapRange(); len(entries) < limit && it.Next(); {
		e := entry{key: it.Key(), value: it.Value()}
		if !isScalar(e.key.Kind()) && e.key.Kind() != reflect.Pointer {
			e.text = keyText(e.key)
		}
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(compareKeys(a.key, b.key), cmp.Compare(a.text, b.text))
	})
	return entries
}

// keyText follows no pointer, as a key may point back to its map.
func keyText(key reflect.Value) string {
	if key = concrete(key); !key.IsValid() || key.Kind() == reflect.Pointer {
		return ""
	}
	return fmt.Sprint(key.Interface())
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case a.Kind() == reflect.Bool:
		return cmp.Compare(strconv.FormatBool(a.Bool()), strconv.FormatBool(b.Bool()))
	case a.Kind() == reflect.Pointer:
		return cmp.Compare(a.Pointer(), b.Pointer())
	case a.Kind() == reflect.Array:
		for i := range a.Len() {
			if order := compareKeys(a.Index(i), b.Index(i)); order != 0 {
				return order
			}
		}
	case a.Kind() == reflect.Struct && !describesItself(a):
		for i := range a.NumField() {
			if order := compareKeys(a.Field(i), b.Field(i)); order != 0 {
				return order
			}
		}
	}
	return 0
}

func isScalar(k reflect.Kind) bool {
	return k != reflect.Invalid && k <= reflect.Complex128 || k == reflect.String
}
