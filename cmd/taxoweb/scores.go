package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/scoring"
	"github.com/taxoweb/taxoweb/store"
)

func (c *cli) scoresLoadCommand() *cobra.Command {
	var database, project, expert string
	cmd := &cobra.Command{
		Use:   "load FILE --project NAME",
		Short: "Load scores that were collected elsewhere",
		Long: "Load scores that were collected elsewhere, all or none. FILE, or - for standard input, is a table\n" +
			"with the columns item, expert, category and score. Unknown experts are added.",
		Args: oneArgument("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			return withProject(ctx, database, project, func(a *app.App, p store.Project) error {
				var report scoring.LoadReport
				err := c.read(args[0], func(file io.Reader) (err error) {
					report, err = a.Scoring.LoadScores(ctx, p, file, expert)
					return err
				})
				if err != nil {
					return err
				}
				c.warn(args[0], report.Warnings)
				return c.print(report, loadText(report))
			})
		},
	}
	c.databaseFlag(cmd, &database)
	cmd.Flags().StringVar(&project, "project", "", "`NAME` of the project")
	cmd.Flags().StringVar(&expert, "expert", "", "`NAME` of the expert, for a table with no expert column")
	require(cmd, "project")
	return cmd
}

func loadText(report scoring.LoadReport) string {
	text := fmt.Sprintf("Loaded %s for %s from %s: %d added, %d replaced, %d unchanged.\n",
		count(report.Scores, "score", "scores"), count(report.Items, "item", "items"), count(report.Experts, "expert", "experts"),
		report.Added, report.Replaced, report.Unchanged)
	if len(report.NewExperts) > 0 {
		text += fmt.Sprintf("Added %s not joined: %s.\n",
			count(len(report.NewExperts), "expert who has", "experts who have"), strings.Join(report.NewExperts, ", "))
	}
	return text
}
