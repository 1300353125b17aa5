//go:build ignore

// This script reads a JSON list of bond.go's estimates, and prints the estimate
// over all their paths. It fails if a range is missing or is there twice.
package main

func main() {
	var parts []shortrate.Estimate
	if err := json.NewDecoder(os.Stdin).Decode(&parts); err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(must(json.Marshal(must(shortrate.Merge(parts...))))))
}
