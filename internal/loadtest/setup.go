package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	projectAPI = "/api/v1/projects/load"
	// socketsPerAnalyst stays under the server's limit, also while closed ones are still counted.
	socketsPerAnalyst = 100
)

// crowd is a project with its people signed in.
type crowd struct {
	experts, analysts []*person
	leaves            []string
	scoresPerItem     int
	stints            uint64 // of work so far, so that each has scores of its own
}

func setUp(ctx context.Context, s *server, o options, out io.Writer) (*crowd, error) {
	c := &crowd{experts: make([]*person, o.experts), analysts: make([]*person, 1+o.experts*(o.watchers-1)/socketsPerAnalyst)}
	c.scoresPerItem = o.scoresPerItem
	admin, err := signUp(ctx, s, "admin", "admin")
	if err != nil {
		return nil, err
	}
	if c.leaves, err = leavesOf(ctx, s, o.taxonomy); err != nil {
		return nil, err
	}
	file, err := os.ReadFile(o.taxonomy)
	if err != nil {
		return nil, err
	}
	var feed strings.Builder
	feed.WriteString("id\ttitle\tdescription\n")
	for i := range o.items {
		fmt.Fprintf(&feed, "sku-%d\tProduct %[1]d, in size %d\tA made-up product, described at about the length of a short entry in a feed.\n", i, i%50)
	}
	began := time.Now()
	for _, step := range [][2]string{
		{"/api/v1/taxonomies?name=load", string(file)},
		{"/api/v1/projects", `{"name": "load", "taxonomy": "load"}`},
		{projectAPI + "/items", feed.String()},
	} {
		if _, err := admin.send(ctx, http.MethodPost, step[0], step[1]); err != nil {
			return nil, err
		}
	}
	fmt.Fprintf(out, "Imported a taxonomy of %d leaves and %d items in %v.\n", len(c.leaves), o.items, time.Since(began).Round(time.Millisecond))

	var group errgroup.Group
	group.SetLimit(2)
	for role, people := range map[string][]*person{"expert": c.experts, "analyst": c.analysts} {
		for i := range people {
			group.Go(func() (err error) {
				people[i], err = signUp(ctx, s, fmt.Sprint(role, "-", i), role)
				return err
			})
		}
	}
	return c, group.Wait()
}

func leavesOf(ctx context.Context, s *server, taxonomy string) (leaves []string, err error) {
	output, err := s.command(ctx, "inspect", taxonomy, "--json")
	if err != nil {
		return nil, err
	}
	var inspected struct {
		Categories []struct {
			ID  string
			End bool
		}
	}
	err = json.Unmarshal(output, &inspected)
	for _, category := range inspected.Categories {
		if category.End {
			leaves = append(leaves, category.ID)
		}
	}
	return leaves, err
}
