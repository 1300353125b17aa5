"""Cells that never end by themselves. Each prints before it gets stuck."""

import sys

_BODIES = {
    "loop": "for {}",
    "goto": "func spin() {\nagain:\n\tgoto again\n}\nspin()",
    "recursion": "func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }\nfib(90)",
    "printing": 'for i := 0; ; i++ { fmt.Println("line", i) }',
    "displaying": "for i := 0; ; i++ { display.Show(i) }",
    "sleep": "time.Sleep(time.Hour)",
    "receive": "<-make(chan int)",
    "send": "make(chan int) <- 1",
    "range": "for range make(chan int) {}",
    "select": "select {\ncase <-make(chan int):\ncase <-time.After(time.Hour):\n}",
    "empty select": "select {}",
    "lock": "var mu sync.Mutex\nmu.Lock()\nmu.Lock()",
    "wait group": "var wg sync.WaitGroup\nwg.Add(1)\nwg.Wait()",
    "workers": "var wg sync.WaitGroup\nfor range 32 { wg.Go(func() { for {} }) }\nwg.Wait()",
    "prompt": "var word string\nfmt.Scan(&word)",
    "callback": "romberg.Table(func(x float64) float64 { for {} }, 0, 1, 3)",
    "sort callback": "sort.Slice([]int{2, 1}, func(i, j int) bool { for {} })",
    "compiled wait": "reader, _ := io.Pipe()\nreader.Read(make([]byte, 1))",
    "simulation": (
        "shortrate.SimulateBond(ctx, shortrate.RendlemanBartter{R0: 0.05, Alpha: 0.03, Sigma: 0.25},\n"
        "\tshortrate.Simulation{Horizon: 1, Steps: 2520, Paths: 100_000_000, Seed: 1})"
    ),
}

STUCK = {name: 'fmt.Println("started")\n' + body for name, body in _BODIES.items()}
STUCK["shell"] = "!ping -n 3600 127.0.0.1" if sys.platform == "win32" else "!echo started; sleep 3600"
