package scoring

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyALastingQueueDelaysPushes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p pressure
		wantDelay := func(when string, want time.Duration) {
			if got := p.delay(); got != want {
				t.Errorf("%s, pushes are delayed by %v, want %v", when, got, want)
			}
		}
		for range 2 {
			for range 200 {
				p.enter()
			}
			wantDelay("in a burst", 0)
			for range 5000 {
				p.leave()
				p.enter()
			}
			wantDelay("in a lasting queue", longestDelay)
			for range 200 {
				p.leave()
			}
			wantDelay("once the queue is gone", 0)
			time.Sleep(time.Second)
		}
	})
}
