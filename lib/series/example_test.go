package series_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/quantcell/quantcell/lib/series"
)

func ExampleRead() {
	const file = "KURS HARIAN\nTanggal;Kurs\n02 Mei 25;16.435,0\n01 Mei 25;N/A\n30 Apr 25;16.600,5\n"
	table, err := series.Read(strings.NewReader(file), series.Options{})
	if err != nil {
		log.Fatal(err)
	}
	rate, err := table.Column("kurs")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rate.Missing, "missing")
	if err := series.WriteCSV(os.Stdout, rate); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1 missing
	// Date,Kurs
	// 2025-04-30,16600.5
	// 2025-05-02,16435
}

func ExampleSeries_Returns() {
	returns, err := series.Series{Values: []float64{100, 110, 99}}.Returns()
	fmt.Println(returns.Values, err)
	// Output: [0.1 -0.1] <nil>
}
