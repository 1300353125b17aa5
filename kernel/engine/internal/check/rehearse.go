package check

import (
	"go/token"
	"go/types"
	"math"
	"slices"
)

// Rehearse calls f, in which try checks cells as if each had run after the
// last. Then the notebook is as it was, also if f has reset it.
func (nb *Notebook) Rehearse(f func(try func(name, code string) error)) {
	names := nb.names
	var units []*Unit
	defer func() {
		for _, unit := range slices.Backward(units) {
			unit.Rollback()
		}
		nb.names = names
	}()
	nb.names = make(map[string]*Global, len(names))
	for name, g := range names {
		nb.names[name] = &Global{Object: g.Object}
	}
	f(func(name, code string) error {
		unit, err := nb.Check(name, code)
		if err == nil {
			units = append(units, unit)
			unit.Commit(math.MaxInt)
		}
		return err
	})
}

// Lend declares a variable for the engine's own use, until takeBack is called.
func (nb *Notebook) Lend(name string, t types.Type) (g *Global, takeBack func()) {
	g = &Global{Object: types.NewVar(token.NoPos, nb.Package, name, t)}
	nb.names[name] = g
	return g, func() { delete(nb.names, name) }
}

// Comments holds the doc comments of the notebook's declarations, under the
// names that Syntax.Declared gives. The caller fills it.
func (nb *Notebook) Comments() map[string]string { return nb.comments }
