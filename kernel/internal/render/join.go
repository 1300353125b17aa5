package render

import (
	"fmt"
	"html"
	"strings"

	"github.com/quantcell/quantcell/kernel/frontend"
)

// Blank returns a bundle that takes no room.
func Blank() frontend.Bundle { return Rich("", HTML, "") }

// Join returns one bundle that shows all the parts, one under another.
func Join(parts []frontend.Bundle) frontend.Bundle {
	var texts []string
	var markup strings.Builder
	for _, part := range parts {
		texts = append(texts, part.Text())
		text := html.EscapeString(part.Text())
		switch {
		case part.Data[HTML] != nil:
			fmt.Fprint(&markup, part.Data[HTML])
		case part.Data[PNG] != nil:
			fmt.Fprintf(&markup, `<div><img src="data:%s;base64,%s" alt="%s"></div>`, PNG, part.Data[PNG], text)
		case part.Data[LaTeX] != nil || part.Data[Markdown] != nil:
			fmt.Fprintf(&markup, "<div>%s</div>", text) // MathJax finds the formulas
		default:
			fmt.Fprintf(&markup, "<pre>%s</pre>", text)
		}
	}
	return Rich(strings.Join(texts, "\n"), HTML, markup.String())
}
