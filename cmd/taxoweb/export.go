package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/internal/app"
	"github.com/taxoweb/taxoweb/internal/export"
	"github.com/taxoweb/taxoweb/store"
)

func (c *cli) exportCommand() *cobra.Command {
	var database, project, format, output string
	var bom bool
	cmd := &cobra.Command{
		Use:   "export --project NAME --format F",
		Short: "Write a project's decisions, rankings, scores, history or taxonomy",
		Long: `Write a project to standard output, or to a file.

  merchant           a supplemental feed for Merchant Center: decided items only
  csv, xlsx, jsonl   every item with its decision and its ranking
  scores             every expert's present scores, as CSV
  retired-scores     those on categories that the taxonomy no longer has
  history            every step and decision, as CSV
  taxonomy           the project's categories, as CSV`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			return withProject(ctx, database, project, func(a *app.App, p store.Project) error {
				file, err := export.Project(ctx, a, p, format)
				if err != nil {
					return err
				}
				if bom {
					file = file.WithBOM()
				}
				if output == "" || output == "-" {
					return file.Write(ctx, c.stdout)
				}
				if sameFile(output, database) {
					return fmt.Errorf("%s is the database: choose another file", output)
				}
				if err := writeWhole(ctx, output, file.Write); err != nil {
					return fmt.Errorf("%s was not written: %w", output, err)
				}
				return nil
			})
		},
	}
	c.databaseFlag(cmd, &database)
	cmd.Flags().StringVar(&project, "project", "", "`NAME` of the project")
	cmd.Flags().StringVar(&format, "format", "", "`F` is one of "+export.Formats())
	cmd.Flags().StringVarP(&output, "output", "o", "", "`FILE` to write in place of standard output")
	cmd.Flags().BoolVar(&bom, "bom", false, "start CSV with the byte order mark that Excel needs")
	require(cmd, "project", "format")
	return cmd
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

// writeWhole replaces the file at path only once write has succeeded. A failure or an interrupt leaves no trace.
func writeWhole(ctx context.Context, path string, write func(context.Context, io.Writer) error) error {
	mode := os.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() { // a device or a pipe must not be replaced
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			if err != nil {
				return err
			}
			return errors.Join(write(ctx, file), file.Close())
		}
		mode = info.Mode().Perm()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	draft := filepath.Join(filepath.Dir(path), ".taxoweb-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return errors.Unwrap(err) // without the draft's name
	}
	if err = errors.Join(write(ctx, file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	return nil
}
