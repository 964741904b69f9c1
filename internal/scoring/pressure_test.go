package scoring

import "testing"

func TestOnlyALastingQueueDelaysPushes(t *testing.T) {
	var p pressure
	for range 200 {
		p.enter()
	}
	if delay := p.delay(); delay != 0 {
		t.Errorf("a burst delays pushes by %v", delay)
	}
	for range 5000 {
		p.leave()
		p.enter()
	}
	if delay := p.delay(); delay != longestDelay {
		t.Errorf("a lasting queue delays pushes by %v", delay)
	}
	for range 199 {
		p.leave()
	}
	if delay := p.delay(); delay != 0 || !p.alone() {
		t.Errorf("once the queue is gone, pushes are delayed by %v", delay)
	}
}
