package notebook

import "testing"

func TestLiteral(t *testing.T) {
	for _, c := range []struct{ goType, text, want string }{
		{"int", "100_000", "100_000"},
		{"int", "1e6", "1e6"},
		{"int", " -3 ", "-3"},
		{"uint64", "18446744073709551615", "18446744073709551615"},
		{"float64", "0.05", "0.05"},
		{"float64", "5", "5"},
		{"bool", "True", "true"},
		{"string", " a\"b\n", `" a\"b\n"`},
		{"string", "", `""`},
		{"time.Duration", "1.5s", "1500000000"},
		{"time.Time", "2008-12-31", "time.Date(2008, 12, 31, 0, 0, 0, 0, time.UTC)"},
		{"time.Time", "2008-12-31T16:30:00+07:00", `time.Date(2008, 12, 31, 16, 30, 0, 0, time.FixedZone("", 25200))`},
		{"[]float64", "1,2.5", "[]float64{1, 2.5}"},
		{"[]float64", "[]float64{1, -2,}", "[]float64{1, -2}"},
		{"[]int", "[]", "[]int{}"},
		{"[][]int", "[[1, 2], [3]]", "[][]int{[]int{1, 2}, []int{3}}"},
		{"[]string", `a, "b, c"`, `[]string{"a", "b, c"}`},
		{"time.Month", "March", "time.March"},
		{"time.Month", "time.March", "time.March"},
		{"time.Month", "Monday", `"Monday"`},
		{"Rate", "0.5", "0.5"},
		{"Ticker", "os.Exit(1)", `"os.Exit(1)"`},
		// Refused:
		{"int", "2.5", ""},
		{"int", "010", ""},
		{"int", "1+1", ""},
		{"int", "--1", ""},
		{"int", "n", ""},
		{"int", "", ""},
		{"int", "1 // c", ""},
		{"int", "1; os.Exit(1)", ""},
		{"int", "'a'", ""},
		{"int8", "128", ""},
		{"uint", "-1", ""},
		{"float64", "1e999", ""},
		{"float64", "1e-999", ""},
		{"float64", "0,05", ""},
		{"float64", "NaN", ""},
		{"bool", "yes", ""},
		{"time.Duration", "5", ""},
		{"time.Time", "31/12/2008", ""},
		{"[]int", "1,,2", ""},
		{"[]int", "1}; os.Exit(1); _ = []int{", ""},
		{"func()", "nil", ""},
		{"map[string]int", "{}", ""},
	} {
		if got, err := literal(c.goType, c.text); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s from %q: got %q, %v; want %q", c.goType, c.text, got, err, c.want)
		}
	}
}
