package main

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"github.com/spf13/cobra"
)

const defaultAddress = "127.0.0.1:8080"

func (c *cli) databaseFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "db", cmp.Or(c.getenv("TAXOWEB_DB"), "taxoweb.db"),
		"`PATH` of the database, which is created if needed; or set TAXOWEB_DB")
}

func (c *cli) publicURLFlag(cmd *cobra.Command, address *string) {
	cmd.Flags().StringVar(address, "public-url", c.getenv("TAXOWEB_PUBLIC_URL"),
		"`URL` at which people reach the server, for links; or set TAXOWEB_PUBLIC_URL")
}

// readVariables gives each named flag that the command line leaves out the value of its TAXOWEB_ variable.
// The value is not made the flag's default, which the help would print.
func (c *cli) readVariables(cmd *cobra.Command, flags ...string) error {
	for _, name := range flags {
		variable := "TAXOWEB_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		flag, value := cmd.Flags().Lookup(name), strings.TrimSpace(c.getenv(variable))
		if value != "" && !flag.Changed && flag.Value.Set(value) != nil {
			return fmt.Errorf("%s must be true or false, not %q", variable, value) // The other flags take any text.
		}
	}
	return nil
}

// cleanPublicURL returns the address without a final slash. An empty one stays empty.
func cleanPublicURL(address string) (string, error) {
	if address == "" {
		return "", nil
	}
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" {
		return "", fmt.Errorf("the public URL %q must look like https://taxoweb.example.com", address)
	}
	origin := parsed.Scheme + "://" + parsed.Host
	if !strings.EqualFold(strings.TrimRight(address, "/"), origin) {
		return "", fmt.Errorf("the public URL %q must end after the host and port: taxoweb cannot be served under a path", address)
	}
	return origin, nil
}
