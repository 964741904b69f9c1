package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/feed"
	"github.com/taxoweb/taxoweb/store"
)

func (c *cli) itemsAddCommand() *cobra.Command {
	var database, projectName string
	cmd := &cobra.Command{
		Use:   "add FILE --project NAME",
		Short: "Add a file's products to a project, or update them by id",
		Long: "Add a file's products to a project, or update them by id: all of them or none.\n" +
			"FILE is a Merchant Center feed, a shop's export, CSV, .xlsx, JSON or JSON Lines, or - for standard input.\n" +
			"The server may be running. Imports into one project take turns.",
		Args: oneArgument("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, source := cmd.Context(), args[0]
			return withProject(ctx, database, projectName, func(a *app.App, project store.Project) error {
				return c.read(source, func(r io.Reader) error {
					show := c.progress("Storing items")
					file, err := feed.Read(ctx, r)
					if err != nil {
						return err
					}
					report, err := a.Catalog.AddItems(ctx, project, file, func(done, total int) { show(float64(done) / float64(total)) })
					if err != nil {
						return err
					}
					c.warn(source, report.Warnings)
					return c.print(report, fmt.Sprintf("Added %s to %q, and updated %d.\n", count(report.Added, "item", "items"), project.Name, report.Updated))
				})
			})
		},
	}
	c.databaseFlag(cmd, &database)
	cmd.Flags().StringVar(&projectName, "project", "", "`NAME` of the project")
	require(cmd, "project")
	return cmd
}
