package main

import (
	"context"
	"fmt"
	"io"
	"time"
)

// turns is how often the lone expert alternates with the baselines, since the speed of a shared disk drifts within seconds.
const turns = 10

// measurement runs the phases and reports on each.
type measurement struct {
	options
	server *server
	crowd  *crowd
	bare   *bareDatabase
	out    io.Writer
}

// brief is the length of one of the lone expert's turns.
func (m measurement) brief() time.Duration { return min(m.phase/4/turns, time.Second) }

func (m measurement) oneExpert(ctx context.Context) error {
	var commits, requests, pushes durations
	for range turns {
		committed, err := repeat(m.brief()/2, m.bare.commit)
		if err != nil {
			return err
		}
		requested, err := bareRequests(ctx, m.brief()/4)
		if err != nil {
			return err
		}
		alone, err := m.crowd.work(ctx, 1, 1, 0, m.brief())
		if err != nil {
			return err
		}
		commits, requests, pushes = append(commits, committed...), append(requests, requested...), append(pushes, alone.pushes...)
	}
	commit, request, push := commits.quantile(0.5), requests.quantile(0.5), pushes.quantile(0.5)
	fmt.Fprintf(m.out, "One expert: median %v from request to push, %.2f times a bare request (%v) plus a bare commit (%v).\n",
		push, float64(push)/float64(request+commit), request, commit)
	return nil
}

func (m measurement) paced(ctx context.Context) error {
	memory := m.server.watchMemory(m.phase)
	done, err := m.crowd.work(ctx, m.experts, m.watchers, m.rate, m.phase)
	if err == nil {
		m.report("Paced", done, <-memory)
	}
	return err
}

// flatOut is one unbroken stretch, between two of bare commits.
func (m measurement) flatOut(ctx context.Context) error {
	before, err := repeat(turns*m.brief(), m.bare.commit)
	if err != nil {
		return err
	}
	memory := m.server.watchMemory(m.phase)
	done, err := m.crowd.work(ctx, m.experts, m.watchers, 0, m.phase)
	if err != nil {
		return err
	}
	m.report("Flat out", done, <-memory)
	time.Sleep(min(m.phase, 3*time.Second)) // for the server to catch up with its board, and leave the disk alone
	after, err := repeat(turns*m.brief(), m.bare.commit)
	if err != nil {
		return err
	}
	fmt.Fprintf(m.out, "  That is %.2f times bare SQLite, which made %.0f commits a second before and %.0f after.\n",
		2*done.rate()/(before.rate()+after.rate()), before.rate(), after.rate())
	return nil
}

func (m measurement) report(phase string, done result, megabytes []int) {
	fmt.Fprintf(m.out, "%s, %d experts and %d sockets: %.0f scores a second; to the watchers, median %v and 99th percentile %v.\n",
		phase, m.experts, m.experts*m.watchers, done.rate(), done.pushes.quantile(0.5), done.pushes.quantile(0.99))
	fmt.Fprintf(m.out, "  The server's resident memory, in MB, through the phase: %v\n", megabytes)
}
