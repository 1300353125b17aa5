package solve_test

import (
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/solve"
)

func ExampleBrent() {
	root, err := solve.Brent(math.Cos, 1, 2, solve.Options{})
	fmt.Printf("%.10f %v\n", root.X, err)
	// Output: 1.5707963268 <nil>
}

func ExampleNewton() {
	root, _ := solve.Newton(func(x float64) float64 { return x*x - 2 }, nil, 1, solve.Options{})
	for _, it := range root.History[:4] {
		fmt.Printf("%.6f %s\n", it.X[0], it.Step)
	}
	// Output:
	// 1.000000 start
	// 1.500000 Newton
	// 1.416667 Newton
	// 1.414216 Newton
}

func ExampleMaximize() {
	hill := solve.Objective{F: func(x []float64) float64 { return math.Log(x[0]) - x[0]/3 }}
	top, err := solve.Maximize(hill, []float64{10}, solve.Options{})
	fmt.Printf("%.6f %v\n", top.X, err)
	// Output: [3.000000] <nil>
}
