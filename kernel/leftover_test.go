package kernel

import (
	"testing"
	"time"

	"github.com/quantcell/quantcell/kernel/wire"
)

func TestIsLeftover(t *testing.T) {
	started := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	at := started.Add
	for name, c := range map[string]struct {
		sent, arrived time.Time
		want          bool
	}{
		"sent just before the start": {at(-time.Millisecond), at(90 * time.Millisecond), true},
		"sent just after the start":  {at(time.Millisecond), at(90 * time.Millisecond), false},
		"undated":                    {time.Time{}, at(90 * time.Millisecond), false},
		"from a clock that is slow":  {at(-time.Hour), at(10 * time.Second), false},
	} {
		if got := isLeftover(&wire.Request{Sent: c.sent, Arrived: c.arrived}, started); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
