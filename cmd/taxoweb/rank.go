package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/consensus"
	"github.com/taxoweb/taxoweb/internal/ranking"
	"github.com/taxoweb/taxoweb/internal/scoretable"
)

type rankOptions struct {
	taxonomy, scores string
	question
}

// itemRanking is one line of the output. Item is empty unless the table has that column.
type itemRanking struct {
	Item string `json:"item,omitempty"`
	ranking.Document
}

func (c *cli) rankCommand() *cobra.Command {
	var options rankOptions
	cmd := &cobra.Command{
		Use:   "rank --taxonomy FILE --scores FILE",
		Short: "Rank a taxonomy's end categories from a table of scores, with no server",
		Long: `Rank a taxonomy's end categories from a table of scores, with no server.

The table is CSV, TSV or a spreadsheet, and its header names the columns:
  category  an id, or a full path such as "Jewelry > Watches"
  score     from 0 to 1, or a percentage; never above an ancestor's
  expert    optional: rank the consensus of several experts
  item      optional: rank each item apart, with --json one to a line`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := options.check(cmd); err != nil {
				return err
			}
			return c.rank(cmd.Context(), options)
		},
	}
	cmd.Flags().StringVar(&options.taxonomy, "taxonomy", "", "`FILE` of categories, or - for standard input")
	cmd.Flags().StringVar(&options.scores, "scores", "", "`FILE` of scores, or - for standard input")
	options.addFlags(cmd)
	require(cmd, "taxonomy", "scores")
	return cmd
}

func (c *cli) rank(ctx context.Context, options rankOptions) error {
	if options.taxonomy == standardInput && options.scores == standardInput {
		return errors.New("only one of --taxonomy and --scores can be standard input")
	}
	file, err := c.readTaxonomy(ctx, options.taxonomy)
	if err != nil {
		return err
	}
	var table *scoretable.Table
	if err := c.read(options.scores, func(r io.Reader) (err error) {
		table, err = scoretable.Read(ctx, r, file.Taxonomy)
		return err
	}); err != nil {
		return err
	}
	c.warn(options.scores, table.Warnings)
	if len(table.Items) == 0 {
		c.warn(options.scores, []string{"there are no items to rank"})
	}
	model, err := ranking.NewModel(file.Taxonomy)
	if err != nil {
		return err
	}

	plotted := 0
	if options.density != "" {
		if plotted, err = file.Taxonomy.Resolve(options.density); err != nil {
			return fmt.Errorf("--density: %w", err)
		}
	}

	tracker := model.NewTracker()
	options.Progress = c.progress("Computing")
	for i, item := range table.Items {
		// The consensus of a single sheet is that sheet.
		if err := tracker.Set(consensus.Of(file.Taxonomy.Parents, item.Scores()).Values); err != nil {
			return fmt.Errorf("%s: %w", sourceName(options.scores), err)
		}
		doc, err := tracker.Answer(ctx, options.Query)
		if err == nil && options.density != "" {
			var density engine.Density
			density, err = tracker.State.Density(ctx, plotted, options.Options)
			err = model.Named(err)
			doc.SetDensity(density)
		}
		if err != nil && item.ID != "" {
			err = fmt.Errorf("item %q: %w", item.ID, err)
		}
		if err != nil {
			return options.withAdvice(err)
		}
		text := ""
		if !c.asJSON {
			text = itemHeading(i, item.ID) + rankingText(doc, file.Taxonomy, categoryWords)
		}
		if err := c.print(itemRanking{item.ID, doc}, text); err != nil {
			return err
		}
	}
	return nil
}
