package main

import (
	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/store"
)

func (c *cli) tokenAddCommand() *cobra.Command {
	var database, label string
	cmd := &cobra.Command{
		Use:   "add NAME",
		Short: "Print a new API token for a person",
		Long:  "Print a new API token for a person. It is shown only this once, and works until it is revoked.",
		Args:  oneArgument("NAME"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			return withUser(ctx, database, args[0], func(a *app.App, user store.User) error {
				token, err := a.Auth.NewToken(ctx, user.ID, label)
				if err != nil {
					return err
				}
				return c.print(map[string]string{"name": user.Name, "token": token}, token+"\n")
			})
		},
	}
	c.databaseFlag(cmd, &database)
	cmd.Flags().StringVar(&label, "label", "", "`TEXT` that tells the token from the person's others")
	return cmd
}
