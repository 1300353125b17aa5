// Package shape checks that the slices of a result still fit one another. They
// are exported, so a user may have cut some of them.
package shape

import (
	"fmt"

	"github.com/quantcell/quantcell/lib/report"
)

// Vector returns an error unless the field called name has this length.
func Vector[T any](name string, field []T, length int) error {
	if len(field) != length {
		return fmt.Errorf("%s has length %d, but the rest of the result needs %d; cut a copy of a slice, not the result's own", name, len(field), length)
	}
	return nil
}

// Matrix returns an error unless the field called name has these rows and columns.
func Matrix[T any](name string, field [][]T, rows, columns int) error {
	for i, row := range field {
		if len(row) != columns {
			return Vector(fmt.Sprintf("%s[%d]", name, i), row, columns)
		}
	}
	return Vector(name, field, rows)
}

// Refusal is the report of a result that failed a check.
func Refusal(err error) report.Report {
	return report.Report{Warnings: []string{"This result cannot be shown: " + err.Error() + "."}}
}
