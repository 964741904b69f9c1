package taxonomy

import (
	"regexp"
	"strings"
)

var (
	// WordPress and WooCommerce export "Hats & Caps" as "Hats &amp; Caps".
	htmlEntity = regexp.MustCompile(`&(?:amp|quot|lt|gt|nbsp|#\d+);`)
	totalName  = regexp.MustCompile(`^(?i:(?:grand )?totals?|summe|gesamt(?:summe|ergebnis)?|合計|合计|итого):?$`)
)

// warnOfSuspects points out names that the tool which saved the file may have left in it. They are kept, as they may be meant.
func (b *builder) warnOfSuspects() {
	for i := range b.entries {
		e := &b.entries[i]
		if e.statedEnd != nil { // as in our own exports
			continue
		}
		if strings.Contains(e.Name, ";") && htmlEntity.MatchString(e.Name) {
			b.warn("names with HTML entities", e.line, "%s holds an HTML entity, and was kept as it is written", quote(e.Name))
		}
		if i > 0 && i == len(b.entries)-1 && e.Parents == nil && e.levels == nil && totalName.MatchString(e.Name) {
			b.warn("totals", e.line, "%s was read as a category; delete the row if it only sums up the others", quote(e.Name))
		}
	}
}
