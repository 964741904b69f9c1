package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/auth"
	"github.com/taxoweb/taxoweb/store"
)

func (c *cli) userAddCommand() *cobra.Command {
	var role string
	cmd := c.linkCommand(func(ctx context.Context, people *auth.Service, name string) (store.User, string, error) {
		user, path, err := people.Invite(ctx, name, store.Role(role))
		if err == nil {
			fmt.Fprintf(c.stderr, "Added %s as an %s. ", user.Name, user.Role)
		}
		return user, path, err
	})
	cmd.Use, cmd.Short = "add NAME --role admin|analyst|expert", "Add a person and print their invitation link"
	cmd.Flags().StringVar(&role, "role", "", "`ROLE`: an expert scores, an analyst decides and exports, an admin does both and manages")
	require(cmd, "role")
	return cmd
}

func (c *cli) userLinkCommand() *cobra.Command {
	cmd := c.linkCommand(func(ctx context.Context, people *auth.Service, name string) (store.User, string, error) {
		user, err := people.UserByName(ctx, name)
		if err != nil {
			return user, "", err
		}
		path, err := people.NewLink(ctx, user.ID)
		return user, path, err
	})
	cmd.Use, cmd.Short = "link NAME", "Print a link with which a person sets a new password"
	return cmd
}

// linkCommand makes a command that prints the link that issue makes for a person.
func (c *cli) linkCommand(issue func(ctx context.Context, people *auth.Service, name string) (store.User, string, error)) *cobra.Command {
	var database, publicURL string
	cmd := &cobra.Command{
		Args: oneArgument("NAME"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			base, err := cleanPublicURL(publicURL)
			if err != nil {
				return err
			}
			return withApp(ctx, database, app.Options{}, func(a *app.App) error {
				recorded, err := a.Store.PublicURL(ctx)
				if err != nil {
					return err
				}
				user, path, err := issue(ctx, a.Auth, args[0])
				if err != nil {
					return err
				}
				link := cmp.Or(base, recorded, "http://"+defaultAddress) + path
				fmt.Fprintf(c.stderr, "Their link works once, within %.0f days.\n", auth.LinkLife.Hours()/24)
				return c.print(map[string]string{"name": user.Name, "role": string(user.Role), "link": link}, link+"\n")
			})
		},
	}
	c.databaseFlag(cmd, &database)
	c.publicURLFlag(cmd, &publicURL)
	return cmd
}

func (c *cli) userListCommand() *cobra.Command {
	var database string
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List the people and their roles",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withApp(cmd.Context(), database, app.Options{}, func(a *app.App) error {
				users, err := a.Auth.Users(cmd.Context())
				if err != nil {
					return err
				}
				var text strings.Builder
				people := []map[string]any{}
				for _, user := range users {
					people = append(people, map[string]any{"name": user.Name, "role": user.Role, "has_password": user.Joined})
					fmt.Fprintf(&text, "%-8s %s\n", user.Role, user.Name)
				}
				return c.print(map[string]any{"users": people}, text.String())
			})
		},
	}
	c.databaseFlag(cmd, &database)
	return cmd
}

func (c *cli) userRemoveCommand() *cobra.Command {
	var database string
	cmd := &cobra.Command{
		Use:   "remove NAME",
		Short: "End a person's access, and keep their scores",
		Args:  oneArgument("NAME"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			return withUser(ctx, database, args[0], func(a *app.App, user store.User) error {
				if err := a.Auth.Remove(ctx, user.ID); err != nil {
					return err
				}
				return c.print(map[string]any{"name": user.Name, "removed": true}, "Removed "+user.Name+". Their scores are kept.\n")
			})
		},
	}
	c.databaseFlag(cmd, &database)
	return cmd
}
