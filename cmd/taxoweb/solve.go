package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/problemfile"
	"github.com/taxoweb/taxoweb/internal/ranking"
)

func (c *cli) solveCommand() *cobra.Command {
	var q question
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Rank the variables of any problem of order constraints",
		Long: `Rank the variables of any problem of order constraints. FILE, or - for standard input, holds

  {"variables": ["x", "y", "z"], "order": [["x", "y"]], "values": {"y": 0.3},
   "select": ["x", "z"], "range": [0, 1]}

where ["x", "y"] means x ≤ y. Only "order" is required; "select" defaults to every variable.`,
		Args: oneArgument("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := q.check(cmd); err != nil {
				return err
			}
			return c.solve(cmd.Context(), args[0], q)
		},
	}
	q.addFlags(cmd)
	return cmd
}

func (c *cli) solve(ctx context.Context, source string, q question) error {
	var (
		problem engine.Problem
		model   *engine.Model
	)
	if err := c.read(source, func(r io.Reader) (err error) {
		var warnings []string
		if problem, warnings, err = problemfile.Read(ctx, r); err == nil {
			c.warn(source, warnings)
			model, err = problem.Compile()
		}
		return err
	}); err != nil {
		return err
	}
	q.Progress = c.progress("Computing")
	var density engine.Density
	if q.density != "" { // first, as a misspelt name should not wait for the rest
		var err error
		if density, err = model.Density(ctx, q.density, q.Options); err != nil {
			return q.withAdvice(fmt.Errorf("--density: %w", err))
		}
	}
	answer, err := model.Answer(ctx, q.Query)
	if err != nil {
		return q.withAdvice(err)
	}
	labels := variableNames(model.Names())
	doc := ranking.DocumentOf(answer, q.Query, labels)
	doc.Scored = len(problem.Values) > 0
	if q.density != "" {
		doc.SetDensity(density)
	}
	text := ""
	if !c.asJSON {
		text = rankingText(doc, labels, variableWords)
	}
	return c.print(doc, text)
}

// variableNames labels each variable with its name alone.
type variableNames []string

func (names variableNames) Len() int          { return len(names) }
func (names variableNames) ID(v int) string   { return names[v] }
func (names variableNames) Name(v int) string { return names[v] }
func (names variableNames) Path(v int) string { return names[v] }
