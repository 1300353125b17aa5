package kernel

import "time"

// Jupyter's server drops output beyond 3,000 messages, or 3 MB of stream
// messages, in any 3 seconds since the last idle status. A burst and three
// seconds at the steady rate stay a fifth below that, which leaves room for a
// last flush and for a server that reads unevenly. The server does not count
// the bytes of displays; their rate protects the clients.
var (
	messageRate = rate{perSecond: 500, burst: 800}
	streamRate  = rate{perSecond: 450e3, burst: 1e6}
	displayRate = rate{perSecond: 16e6, burst: 16e6}
)

// A rate is a token bucket's size and how fast it fills.
type rate struct{ perSecond, burst float64 }

func (r rate) duration(amount float64) time.Duration {
	return time.Duration(amount / r.perSecond * float64(time.Second))
}

// spend moves on the time at which a bucket will be full again.
func (r rate) spend(full *time.Time, now time.Time, amount int) {
	if full.Before(now) {
		*full = now
	}
	*full = full.Add(r.duration(float64(amount)))
}

// delay returns how long a bucket stays in debt.
func (r rate) delay(full, now time.Time) time.Duration {
	if full.Before(now) {
		return 0
	}
	return max(0, full.Sub(now)-r.duration(r.burst))
}

// A pace holds when each bucket will be full. The zero value is all full.
type pace struct{ messages, streams, displays time.Time }

// spend records a message of size bytes.
func (p *pace) spend(now time.Time, stream bool, size int) {
	messageRate.spend(&p.messages, now, 1)
	if stream {
		streamRate.spend(&p.streams, now, size)
	} else {
		displayRate.spend(&p.displays, now, size)
	}
}

// delay returns how long the next message must wait.
func (p *pace) delay(now time.Time) time.Duration {
	return max(messageRate.delay(p.messages, now), streamRate.delay(p.streams, now), displayRate.delay(p.displays, now))
}
