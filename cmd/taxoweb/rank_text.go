package main

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/taxoweb/taxoweb/internal/ranking"
)

func itemHeading(position int, id string) string {
	switch {
	case id == "":
		return ""
	case position == 0:
		return "Item " + id + "\n"
	}
	return "\nItem " + id + "\n"
}

// words are what the text calls the things that are ranked.
type words struct{ column, one, several, value, unscored string }

var (
	categoryWords = words{"category", "end category is", "end categories are", "score",
		"Not scored yet: this order reflects only the taxonomy's shape."}
	variableWords = words{"variable", "selected variable is", "selected variables are", "value",
		"No values are given: this ranking reflects only the order's shape."}
)

// rankingText lays a ranking out for people.
func rankingText(doc ranking.Document, labels ranking.Labels, w words) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	columns := "mean\tsd\trange\t" + w.column
	fmt.Fprintln(table, "#\t"+columns)
	for i, entry := range doc.Top {
		fmt.Fprintf(table, "%d\t%s%s\n", i+1, estimateCells(entry.Estimate, entry.ID, entry.Path), entryNotes(doc, entry))
	}
	fmt.Fprintln(table, verdict(doc, w))
	fmt.Fprint(table, detailsText(doc.Details))
	if doc.Estimates != nil {
		fmt.Fprintln(table, "\n"+columns)
		for i := range labels.Len() {
			fmt.Fprintln(table, estimateCells(doc.Estimates[labels.ID(i)], labels.ID(i), labels.Path(i)))
		}
	}
	table.Flush() // A strings.Builder never fails.
	return text.String()
}

func entryNotes(doc ranking.Document, entry ranking.Entry) string {
	var notes []string
	if entry.Probability != nil {
		notes = append(notes, "probability "+withError(*entry.Probability, doc.RankingError))
	}
	if entry.Rank != nil {
		notes = append(notes, "mean place "+withError(*entry.Rank, doc.RankingError))
	}
	if entry.Unexplored && doc.Scored {
		notes = append(notes, "branch not looked at")
	}
	if entry.TooClose {
		notes = append(notes, "too close to tell from a lower one")
	}
	if notes == nil {
		return ""
	}
	return " (" + strings.Join(notes, "; ") + ")"
}

func detailsText(d ranking.Details) string {
	var text strings.Builder
	if d.Probability != nil {
		fmt.Fprintf(&text, "Probability of this sequence: %s\n", withError(*d.Probability, d.RankingError))
	}
	for _, use := range d.Methods {
		fmt.Fprintf(&text, "Method %s: %s in %s.\n", use.Method, count(use.Variables, "unknown", "unknowns"), count(use.Classes, "class", "classes"))
	}
	if d.LogVolume != nil {
		fmt.Fprintf(&text, "Natural logarithm of the volume: %s\n", withError(*d.LogVolume, d.VolumeError))
	}
	if d.Quantiles != nil {
		text.WriteString("\nprobability\tat most\n")
		digits := digitsBetween(d.Quantiles[0][1], d.Quantiles[len(d.Quantiles)-1][1])
		for _, q := range d.Quantiles {
			fmt.Fprintf(&text, "%s\t%.*g\n", withError(q[0], d.DensityError), digits, q[1])
		}
	}
	return text.String()
}

// withError rounds the error up, so that it stays true.
func withError(value, bound float64) string {
	if bound == 0 {
		return fmt.Sprintf("%.4f", value)
	}
	return fmt.Sprintf("%.4f ± %.4f", value, math.Ceil(bound*1e4)/1e4)
}

func estimateCells(e ranking.Estimate, id, path string) string {
	digits := digitsBetween(e.Min, e.Max)
	span := fmt.Sprintf("%.*g", digits, e.Min)
	if e.Max != e.Min {
		span += fmt.Sprintf(" to %.*g", digits, e.Max)
	}
	if id != path {
		path += " [" + id + "]"
	}
	if strings.ContainsFunc(path, unicode.IsControl) { // it would break the table, or steer the terminal
		path = strconv.Quote(path)
	}
	mean, sd := withError(e.Mean, e.Error), fmt.Sprintf("%.4f", e.SD)
	if !suitsFourDecimals(e) {
		mean, sd = fmt.Sprintf("%.*g", digits, e.Mean), fmt.Sprintf("%.4g", e.SD)
		if e.Error > 0 {
			mean += fmt.Sprintf(" ± %.3g", e.Error*1.005) // so that rounding never lowers it
		}
	}
	return fmt.Sprintf("%s\t%s\t%s\t%s", mean, sd, span, path)
}

// suitsFourDecimals is false where they would show nothing of an estimate, or far too much.
func suitsFourDecimals(e ranking.Estimate) bool {
	size, width := max(math.Abs(e.Min), math.Abs(e.Max)), e.Max-e.Min
	return size == 0 || size < 1e12 && cmp.Or(width, size) >= 1e-3
}

// digitsBetween returns how many significant digits tell the values from low to high apart.
func digitsBetween(low, high float64) int {
	const usual, most = 6, 16
	if low == high {
		return usual
	}
	shared := math.Log10(max(math.Abs(low), math.Abs(high)) / (high - low))
	return min(max(usual, 4+int(math.Ceil(shared))), most)
}

func verdict(doc ranking.Document, w words) string {
	open := count(doc.Open, w.one, w.several) + " still open."
	switch {
	case !doc.Scored:
		return w.unscored
	case doc.Settled:
		return "Settled: no further " + w.value + " can displace these. " + open
	}
	return "Not settled: " + open
}
