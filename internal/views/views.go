// Package views holds what handlers hand to templates: plain, typed data, and the words made of it.
package views

import "strconv"

// Number writes a count with its thousands apart: 5,595.
func Number(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Count writes a count with the noun that agrees with it: "1 item", "1,200 items".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Number(n) + " " + many
}

// Outcome is what became of a form that was just sent: at most one of the two is set.
type Outcome struct {
	Done    string
	Refusal string
}
