package scoring

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/taxoweb/taxoweb/internal/catalog"
	"github.com/taxoweb/taxoweb/internal/fault"
	"github.com/taxoweb/taxoweb/internal/names"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/internal/scoretable"
	"github.com/taxoweb/taxoweb/internal/textfile"
	"github.com/taxoweb/taxoweb/store"
)

const stepLoad = "load"

// LoadReport says what a table of scores held, and what loading it did.
type LoadReport struct {
	Items      int      `json:"items"`
	Experts    int      `json:"experts"`
	Scores     int      `json:"scores"`
	Added      int      `json:"added"`
	Replaced   int      `json:"replaced"`
	Unchanged  int      `json:"unchanged"`
	NewExperts []string `json:"new_experts"`
	Warnings   []string `json:"warnings"`
}

// LoadScores adds a table of scores to a project, all or none. Each expert's scores for an item are one
// step, and finish that item for them. defaultExpert names the expert of a table that names none.
func (s *Service) LoadScores(ctx context.Context, p store.Project, file io.Reader, defaultExpert string) (LoadReport, error) {
	edition, err := s.catalog.Edition(ctx, p)
	if err != nil {
		return LoadReport{}, err
	}
	table, err := scoretable.Read(ctx, file, edition.Taxonomy)
	if err != nil {
		return LoadReport{}, err
	}
	var ids []string
	for _, item := range table.Items {
		if item.ID != "" {
			ids = append(ids, item.ID)
		} else if len(item.Sheets) > 0 {
			return LoadReport{}, refuseLine(item.Line, `the table needs a column named "item", with the id of the item that each score is for`)
		}
	}

	var l loader
	err = s.store.WriteBulk(ctx, p, func(bulk *store.Bulk) error {
		l = loader{
			bulk: bulk, project: p, edition: edition, defaultExpert: textfile.Clean(defaultExpert), now: s.now(),
			report: LoadReport{Items: len(ids), NewExperts: []string{}, Warnings: append([]string{}, table.Warnings...)},
		}
		if len(ids) == 0 {
			return nil
		}
		return l.load(ctx, table.Items, ids)
	})
	if errors.Is(err, store.ErrStale) {
		err = fault.New(fault.Unavailable, "Not saved: the project's taxonomy or settings changed meanwhile. Try again.")
	}
	if err != nil {
		return LoadReport{}, err
	}
	// The board waits for a few summaries; many follow in the background.
	if len(ids) <= summaryChunk {
		s.outdated.add(l.changed...)
	}
	return l.report, nil
}

// loader is one attempt at a load.
type loader struct {
	bulk          *store.Bulk
	project       store.Project
	edition       *catalog.Edition
	defaultExpert string
	now           time.Time

	people  map[string]store.User // by personKey
	changed []itemKey
	report  LoadReport
}

func (l *loader) load(ctx context.Context, items []*scoretable.Item, ids []string) error {
	stored, err := l.bulk.Items(ctx, ids)
	if err != nil {
		return err
	}
	for _, item := range items {
		if _, known := stored[item.ID]; !known {
			return refuseLine(item.Line, "%s has no item with the id %s (it has %d of the table's %d items); add the items first",
				l.project.Name, textfile.Quote(item.ID), len(stored), len(ids))
		}
	}
	people, err := l.bulk.People(ctx)
	if err != nil {
		return err
	}
	l.people = make(map[string]store.User, len(people))
	for _, person := range people {
		l.people[personKey(person.Name)] = person
	}

	experts := map[int64]bool{}
	for _, item := range items {
		version := stored[item.ID]
		sheets, err := l.bulk.Sheets(ctx, version)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		now := &snapshot{row: version.Row, revision: version.Revision, sheets: sheets}
		for _, sheet := range item.Sheets {
			expert, err := l.expertOf(sheet)
			if err != nil {
				return err
			}
			experts[expert.ID] = true
			if err := l.loadSheet(now, expert, sheet); err != nil {
				return err
			}
		}
		if now.revision != version.Revision {
			l.changed = append(l.changed, itemKey{l.project.Name, item.ID})
		}
	}
	l.report.Experts = len(experts)
	return nil
}

func personKey(name string) string { return strings.ToLower(textfile.Clean(name)) }

func (l *loader) expertOf(sheet *scoretable.Sheet) (store.User, error) {
	name := cmp.Or(sheet.Expert, l.defaultExpert)
	if name == "" {
		return store.User{}, refuseLine(sheet.Line, `the table has no column named "expert", and no expert is named for it`)
	}
	if person, known := l.people[personKey(name)]; known {
		return person, nil
	}
	if _, err := names.Clean("An expert", name); err != nil {
		return store.User{}, refuseLine(sheet.Line, "%w", err)
	}
	person, err := l.bulk.AddExpert(name, l.now)
	l.people[personKey(name)] = person
	l.report.NewExperts = append(l.report.NewExperts, name)
	return person, err
}

// loadSheet lays the table's scores over the expert's own, and advances the item's revision if that changes anything.
func (l *loader) loadSheet(item *snapshot, expert store.User, loaded *scoretable.Sheet) error {
	sheet := item.sheet(expert.ID)
	before := scoresOf(l.edition, sheet)
	after := maps.Clone(before)
	maps.Copy(after, loaded.Scores)
	step := store.Step{
		Revision: item.revision + 1, UserID: expert.ID, Kind: string(store.Done), Follows: sheet.UndoStep, CreatedAt: l.now,
		Changes: changesTo(l.edition, sheet, after),
	}
	l.report.Scores += len(loaded.Scores)
	l.report.Added += len(after) - len(before)
	l.report.Replaced += len(step.Changes) - (len(after) - len(before))
	l.report.Unchanged += len(loaded.Scores) - len(step.Changes)

	// An export holds the scores of people who no longer score, and must load again.
	mayScore := expert.Role.Scores() && !expert.Removed
	switch {
	case len(step.Changes) == 0 && (sheet.Status == store.Done || !mayScore):
		return nil
	case !mayScore:
		return refuseLine(loaded.Line, "%s is an analyst or has been removed, and only experts and admins score", textfile.Quote(expert.Name))
	case len(step.Changes) > 0:
		if len(before) > 0 { // The table agrees with itself already.
			if err := l.checkOrder(expert, loaded, after); err != nil {
				return err
			}
		}
		step.Kind, sheet.UndoStep, sheet.ScoredAt = stepLoad, step.Revision, step.Revision
	}
	sheet.Scores, sheet.Status, sheet.UpdatedAt = changed(sheet.Scores, step.Changes), store.Done, l.now
	item.revision = step.Revision
	return l.bulk.SaveStep(item.row, step, sheet)
}

// checkOrder refuses the first line that is out of order with a score that the expert gave earlier.
func (l *loader) checkOrder(expert store.User, loaded *scoretable.Sheet, after scores) error {
	t := l.edition.Taxonomy
	line := func(b breach) int { return max(loaded.LineOf(b.lower), loaded.LineOf(b.upper)) }
	found := slices.DeleteFunc(breaches(t, after), func(b breach) bool { return line(b) == 0 })
	if len(found) == 0 {
		return nil
	}
	first := slices.MinFunc(found, func(a, b breach) int { return line(a) - line(b) })
	given, relation, earlier := first.lower, "above", first.upper
	if loaded.LineOf(given) == 0 {
		given, relation, earlier = first.upper, "below", first.lower
	}
	return refuseLine(line(first), "%s, scored %s, can't be %s %s, which %s has already scored %s for this item",
		scoretable.Describe(t, given), ranking.FormatScore(after[given]), relation,
		scoretable.Describe(t, earlier), expert.Name, ranking.FormatScore(after[earlier]))
}

func refuseLine(line int, format string, args ...any) error {
	return fault.New(fault.Invalid, "line %d: %w", line, fmt.Errorf(format, args...))
}
