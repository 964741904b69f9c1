package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// An expert changes the scores of a few scattered leaves, and rules nothing out, which is the engine's harder case.
const leavesPerItem = 10

type result struct {
	scores  int
	elapsed time.Duration // until the last score was acknowledged
	pushes  durations     // from each score's due time to each of its watchers
}

func (r result) rate() float64 { return float64(r.scores) / r.elapsed.Seconds() }

// work has some experts go through the queue for a time, at a total rate or, if that is 0, flat out.
func (c *crowd) work(ctx context.Context, experts, watchers int, rate float64, length time.Duration) (result, error) {
	c.stints++
	desks := make([]*desk, experts)
	for i := range desks {
		d := &desk{crowd: c, viewers: []*person{c.experts[i]}, rng: rand.New(rand.NewPCG(uint64(i), c.stints))}
		for w := range watchers - 1 {
			d.viewers = append(d.viewers, c.analysts[(i*(watchers-1)+w)%len(c.analysts)])
		}
		if rate > 0 {
			d.pause = time.Duration(float64(experts) / rate * float64(time.Second))
		}
		defer d.closeSockets()
		if err := d.moveOn(ctx, projectAPI+"/next"); err != nil {
			return result{}, err
		}
		desks[i] = d
	}
	var (
		total result
		mu    sync.Mutex
	)
	began := time.Now()
	group, ctx := errgroup.WithContext(ctx)
	for _, d := range desks {
		group.Go(func() error {
			err := d.work(ctx, began, began.Add(length))
			mu.Lock()
			defer mu.Unlock()
			total.scores, total.pushes = total.scores+d.scores, append(total.pushes, d.pushes...)
			total.elapsed = max(total.elapsed, d.elapsed)
			return err
		})
	}
	err := group.Wait()
	return total, err
}

// desk is one expert, the item in hand, and the sockets on it.
type desk struct {
	*crowd
	result
	viewers []*person // the expert first
	pause   time.Duration
	rng     *rand.Rand

	item    string // its path in the API
	sockets []*watcher
}

func (d *desk) work(ctx context.Context, began, until time.Time) error {
	due := began.Add(time.Duration(d.rng.Float64() * float64(d.pause)))
	// The first items differ in length, so that the experts do not all move on at once.
	for left := 1 + d.rng.IntN(d.scoresPerItem); ; left = d.scoresPerItem {
		var sent []moment
		first := d.rng.IntN(len(d.leaves))
		for ; left > 0; left-- {
			// A paced score is timed from when it was due, so that a stall counts against all that it delays.
			if d.pause == 0 {
				due = time.Now()
			}
			if due.After(until) {
				return d.collect(sent)
			}
			time.Sleep(time.Until(due))
			leaf := d.leaves[(first+d.rng.IntN(leavesPerItem)*len(d.leaves)/leavesPerItem)%len(d.leaves)]
			body := fmt.Sprintf(`{"scores": {%q: %.6f}}`, leaf, d.rng.Float64())
			answer, err := d.viewers[0].send(ctx, http.MethodPatch, d.item+"/scores", body)
			if err != nil {
				return err
			}
			revision, err := revisionIn(answer)
			if err != nil {
				return err
			}
			sent, due = append(sent, moment{revision, due}), due.Add(d.pause)
			d.elapsed = time.Since(began)
		}
		if err := d.collect(sent); err != nil {
			return err
		}
		if err := d.moveOn(ctx, d.item+"/done"); err != nil {
			return err
		}
	}
}

// collect waits until every watcher has seen the scores, and notes how long each took.
func (d *desk) collect(sent []moment) error {
	d.scores += len(sent)
	for _, socket := range d.sockets {
		for _, score := range sent {
			seen, err := socket.saw(score.revision)
			if err != nil {
				return err
			}
			d.pushes = append(d.pushes, seen.Sub(score.at))
		}
	}
	return nil
}

// moveOn asks for the next item at a path, and has the viewers watch it.
func (d *desk) moveOn(ctx context.Context, path string) error {
	body, err := d.viewers[0].send(ctx, http.MethodPost, path, "")
	if err != nil {
		return err
	}
	var answer struct{ Next string }
	if err := json.Unmarshal(body, &answer); err != nil {
		return err
	}
	if answer.Next == "" {
		return errors.New("the items have run out: give more with -items")
	}
	d.closeSockets()
	d.item = projectAPI + "/items/" + url.PathEscape(answer.Next)
	for _, viewer := range d.viewers {
		socket, err := watch(ctx, viewer, d.item+"/live", d.scoresPerItem)
		if err != nil {
			return err
		}
		d.sockets = append(d.sockets, socket)
	}
	return nil
}

func (d *desk) closeSockets() {
	for _, socket := range d.sockets {
		_ = socket.conn.Close()
	}
	d.sockets = nil
}
