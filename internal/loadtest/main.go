// Loadtest measures a taxoweb server that it builds and starts on loopback, with a database of its own.
// It takes no address, runs for a bounded time and cleans up. Run it from the repository:
//
//	go run ./internal/loadtest -taxonomy taxonomy-with-ids.en-US.txt
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"time"
)

type options struct {
	taxonomy, binary         string
	items, experts, watchers int
	scoresPerItem            int
	rate                     float64
	phase                    time.Duration
}

const longestPhase = 10 * time.Minute

func main() {
	if os.Getenv(asBareServer) != "" {
		serveBare()
		return
	}
	var o options
	flag.StringVar(&o.taxonomy, "taxonomy", "internal/demo/catalogue.txt", "the taxonomy's `FILE`")
	flag.StringVar(&o.binary, "binary", "", "a taxoweb `FILE` to run, in place of building one")
	flag.IntVar(&o.items, "items", 100_000, "items in the project")
	flag.IntVar(&o.experts, "experts", 200, "experts who score")
	flag.IntVar(&o.watchers, "watchers", 5, "sockets on each expert's item: their own, and analysts'")
	flag.IntVar(&o.scoresPerItem, "scores", 30, "scores on each item, after which the expert and the sockets move to the next")
	flag.Float64Var(&o.rate, "rate", 500, "scores a second in the paced phase")
	flag.DurationVar(&o.phase, "phase", 20*time.Second, "the length of the paced and the flat-out phase")
	flag.Parse()
	// The generator shares the processor with the server, so it takes memory in place of time, and keeps to one core.
	debug.SetGCPercent(800)
	runtime.GOMAXPROCS(1)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "loadtest:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, out io.Writer) (err error) {
	if o.phase <= 0 || o.phase > longestPhase || o.experts < 1 || o.experts > 2000 || o.watchers < 1 || o.watchers > 20 ||
		o.scoresPerItem < 1 || o.scoresPerItem > 1000 || o.items < o.experts || !(o.rate > 0) {
		return fmt.Errorf("give a phase of up to %v, 1 to 2,000 experts, 1 to 20 watchers, 1 to 1,000 scores, an item for each expert, and a rate", longestPhase)
	}
	ctx, cancel := context.WithTimeout(ctx, 3*o.phase+10*time.Minute)
	defer cancel()
	folder, err := os.MkdirTemp("", "taxoweb-load")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	s, err := startServer(ctx, o.binary, folder)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.stop()) }()
	c, err := setUp(ctx, s, o, out)
	if err != nil {
		return err
	}
	bare, err := openBare(ctx, folder)
	if err != nil {
		return err
	}
	defer bare.db.Close()
	m := measurement{options: o, server: s, crowd: c, bare: bare, out: out}
	for _, phase := range []func(context.Context) error{m.oneExpert, m.paced, m.flatOut} {
		if err := phase(ctx); err != nil {
			return err
		}
	}
	fmt.Fprintf(out, "The server's peak resident memory since its start: %d MB.\n", s.megabytes("VmHWM"))
	return nil
}
