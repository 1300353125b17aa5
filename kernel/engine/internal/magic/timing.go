package magic

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"
)

// Stopwatch starts the clocks of %time, and returns the func that reads them.
func Stopwatch() func() string {
	processor, start := processorTime(), time.Now()
	return func() string {
		wall := time.Since(start)
		return fmt.Sprintf("Wall time: %s, CPU time: %s", seconds(wall.Seconds()), seconds((processorTime() - processor).Seconds()))
	}
}

// A Loop directs %timeit. It raises the number of loops until a run lasts
// runTime, and then measures runs of that many.
type Loop struct {
	loops, runs int
	settled     bool // the number of loops
	start       time.Time
	perLoop     []float64 // seconds
}

const runTime = 100 * time.Millisecond

var loopFlag = regexp.MustCompile(`-([nr])\s*(\S+)`)

// NewLoop reads the flags -n and -r.
func NewLoop(flags string) (*Loop, error) {
	if rest := strings.TrimSpace(loopFlag.ReplaceAllString(flags, "")); rest != "" {
		return nil, fmt.Errorf("timeit takes -n LOOPS and -r RUNS, not %q", rest)
	}
	l := &Loop{loops: 1, runs: 7}
	for _, flag := range loopFlag.FindAllStringSubmatch(flags, -1) {
		n, err := strconv.Atoi(strings.ReplaceAll(flag[2], "_", ""))
		switch {
		case err != nil || n < 1:
			return nil, fmt.Errorf("-%s needs a whole number from 1, not %s", flag[1], flag[2])
		case flag[1] == "n":
			l.loops, l.settled = n, true
		default:
			l.runs = n
		}
	}
	return l, nil
}

// Next ends a run, and returns the number of loops of the next, or 0.
func (l *Loop) Next() int {
	if !l.start.IsZero() {
		l.record(time.Since(l.start))
	}
	if len(l.perLoop) == l.runs {
		return 0
	}
	l.start = time.Now()
	return l.loops
}

func (l *Loop) record(elapsed time.Duration) {
	if l.settled = l.settled || elapsed >= runTime; l.settled {
		l.perLoop = append(l.perLoop, elapsed.Seconds()/float64(l.loops))
		return
	}
	for _, factor := range []int{2, 5, 10} {
		if elapsed*time.Duration(factor) >= runTime || factor == 10 {
			l.loops *= factor
			return
		}
	}
}

// String gives the mean time per loop and its sample standard deviation over the runs.
func (l *Loop) String() string {
	loops := fmt.Sprintf("%d loops", l.loops)
	if l.loops == 1 {
		loops = "1 loop"
	}
	if len(l.perLoop) == 1 {
		return fmt.Sprintf("%s per loop (1 run of %s)", seconds(l.perLoop[0]), loops)
	}
	mean, spread := stat.MeanStdDev(l.perLoop, nil)
	text := fmt.Sprintf("%s ± %s per loop (mean ± std. dev. of %d runs, %s each)", seconds(mean), seconds(spread), len(l.perLoop), loops)
	if fastest := slices.Min(l.perLoop); slices.Max(l.perLoop) > 4*fastest {
		text += fmt.Sprintf("\nThe runs differ widely: the fastest took %s per loop. The machine may be busy, or the code was compiled meanwhile.", seconds(fastest))
	}
	return text
}

// seconds writes a time with three significant digits.
func seconds(t float64) string {
	units := []string{"s", "ms", "µs", "ns"}
	for t < 0.9995 && len(units) > 1 {
		t, units = t*1000, units[1:]
	}
	decimals := 2 - int(math.Log10(max(t/0.9995, 1)))
	return strconv.FormatFloat(t, 'f', max(decimals, 0), 64) + " " + units[0]
}
