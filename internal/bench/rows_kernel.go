package main

const ipykernel = "python3" // its kernelspec

func kernelRows() []row {
	return []row{{"kernel/start", startUp}, {"kernel/round-trip", roundTrip}, {"kernel/memory", idleMemory}}
}

// raceKernels times a function of the worker on our kernel and on ipykernel.
func (s *session) raceKernels(title string, target float64, function string, ours, theirs any) error {
	got, err := s.race(absolute(0), s.inWorker("quantcell", function, ours), s.inWorker("ipykernel", function, theirs))
	if err == nil {
		s.tables.addPeer(title, "ipykernel", got[0].Seconds, got[1].Seconds, target, duration)
	}
	return err
}

func startUp(s *session) error {
	return s.raceKernels("Start to first reply", 5, "kernels.start", "quantcell", ipykernel)
}

func roundTrip(s *session) error {
	ours, err := ask[int](s, "kernels.open_kernel", "quantcell", nil)
	if err != nil {
		return err
	}
	theirs, err := ask[int](s, "kernels.open_kernel", ipykernel, nil)
	if err != nil {
		return err
	}
	return s.raceKernels("Round trip of `1 + 1`", 1.5, "kernels.round_trip", ours, theirs)
}

func idleMemory(s *session) (err error) {
	var bytes [2]float64
	for i, kernel := range []string{"quantcell", ipykernel} {
		bytes[i], err = median(s.slowRounds, func() (float64, error) { return ask[float64](s, "kernels.idle_memory", kernel) })
		if err != nil {
			return err
		}
	}
	s.tables.addPeer("Idle memory", "ipykernel", bytes[0], bytes[1], 1, mebibytes)
	return nil
}
