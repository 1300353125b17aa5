package paint

import (
	"time"

	"gonum.org/v1/plot"
)

// Times are Unix seconds, shown in UTC.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	month  = 30.44 * day // on average

	firstDate = -62135596800 // of the year 1
	lastDate  = 253402300799 // of the year 9999
)

// dateTicks marks round times, days, months or years between low and high.
func dateTicks(low, high float64) []plot.Tick {
	rough := (high - low) / 8
	start := time.Unix(int64(low), 0).UTC()
	var ticks []plot.Tick
	// The first tick has the long layout, as has one that starts a new day or year.
	var context string
	add := func(t time.Time, short, long, contextLayout string) {
		if at := float64(t.Unix()); at >= low && at <= high {
			layout := short
			if now := t.Format(contextLayout); now != context {
				layout, context = long, now
			}
			ticks = append(ticks, plot.Tick{Value: at, Label: t.Format(layout)})
		}
	}
	for _, seconds := range []float64{1, 5, 15, 30, minute, 2 * minute, 5 * minute, 15 * minute, 30 * minute, hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 7 * day, 14 * day} {
		if seconds < rough {
			continue
		}
		short, long, contextLayout := "2 Jan", "2 Jan 2006", "2006"
		if seconds < day {
			if short = "15:04"; seconds < minute {
				short = time.TimeOnly
			}
			long, contextLayout = "2 Jan "+short, time.DateOnly
		}
		step := time.Duration(seconds) * time.Second
		for t := start.Truncate(step); float64(t.Unix()) <= high; t = t.Add(step) {
			add(t, short, long, contextLayout)
		}
		return ticks
	}
	months := 12 * 2000
	for _, n := range []int{1, 2, 3, 6, 12, 12 * 2, 12 * 5, 12 * 10, 12 * 20, 12 * 50, 12 * 100, 12 * 200, 12 * 500, 12 * 1000} {
		if float64(n)*month >= rough {
			months = n
			break
		}
	}
	long := "Jan 2006"
	if months >= 12 {
		long = "2006"
	}
	year := start.Year() - start.Year()%max(months/12, 1)
	for t := time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC); float64(t.Unix()) <= high; t = t.AddDate(0, months, 0) {
		add(t, "Jan", long, "2006")
	}
	return ticks
}
