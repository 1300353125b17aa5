package dataset_test

import (
	"fmt"

	"github.com/quantcell/quantcell/lib/dataset"
)

func ExampleBoESpot2008() {
	rates := dataset.BoESpot2008()
	fmt.Println(rates.Len(), rates.Dates[0].Format("2 Jan 2006"), rates.Values[0])
	// Output: 254 2 Jan 2008 4.72
}
