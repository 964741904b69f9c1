package catalog

import "context"

// KeepReady compiles the projects' taxonomies and indexes their names, at once and after every change,
// so that nobody's first page or search waits for that. It returns when ctx ends.
func (s *Service) KeepReady(ctx context.Context) {
	for {
		changed := s.store.Changed()
		projects, _ := s.store.Projects(ctx) // a request will meet the same failure, and report it
		for _, p := range projects {
			if edition, err := s.Edition(ctx, p); err == nil && ctx.Err() == nil {
				edition.Taxonomy.PrepareSearch()
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
		}
	}
}
