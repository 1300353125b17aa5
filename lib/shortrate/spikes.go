package shortrate

import (
	"math"
	"slices"
)

// Spikes returns the indices of isolated spikes, such as a 4.00 typed for 5.00:
// rates that leave their neighbours by over 8 times the typical change nearby
// and come straight back. A first or last rate counts at 16 times. A jump that
// lasts is no spike. Every fit warns of them.
//
//	must(shortrate.Spikes([]float64{5.03, 5.01, 5.02, 4.00, 5.04, 5.03})) // [3]
func Spikes(rates []float64) ([]int, error) {
	if err := checkRates("rate", rates, 0, false); err != nil {
		return nil, err
	}
	return findSpikes(rates), nil
}

func findSpikes(rates []float64) (spikes []int) {
	const factor = 8
	last := len(rates) - 1
	if last < 4 {
		return nil
	}
	for i, r := range rates {
		limit := factor * typicalChange(rates, i)
		var isSpike bool
		switch i {
		case 0:
			isSpike = math.Abs(r-rates[1]) > 2*max(limit, factor*math.Abs(rates[1]-rates[2]))
		case last:
			isSpike = math.Abs(r-rates[i-1]) > 2*max(limit, factor*math.Abs(rates[i-1]-rates[i-2]))
		default:
			in, out := r-rates[i-1], r-rates[i+1]
			size := min(math.Abs(in), math.Abs(out))
			isSpike = (in > 0) == (out > 0) && size > limit && math.Abs(in-out) < size
		}
		if isSpike {
			spikes = append(spikes, i)
		}
	}
	return spikes
}

// typicalChange returns the median size of the changes within 15 places of index
// i, without those into and out of i, and without the zeros of a sticky rate.
func typicalChange(rates []float64, i int) float64 {
	const reach = 15
	sizes := make([]float64, 0, 2*reach)
	for k := max(1, i-reach+1); k <= min(len(rates)-1, i+reach); k++ {
		if size := math.Abs(rates[k] - rates[k-1]); k != i && k != i+1 && size > 0 {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		return 0.005 * math.Abs(rates[i]) // with nothing to go by, a move of 4% of the rate counts
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
