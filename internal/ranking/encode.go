package ranking

import (
	"encoding/json"
	"strconv"
)

// label is how a ranking names a category.
type label struct {
	path    string
	encoded []byte // an entry's JSON, up to the end of its path
}

func (m *Model) label(category int) *label {
	known := m.labels[category].Load()
	if known == nil {
		known = &label{path: m.Taxonomy.Path(category)}
		object, _ := json.Marshal(struct { // strings cannot fail
			ID   string `json:"id"`
			Name string `json:"name"`
			Path string `json:"path"`
		}{m.Taxonomy.ID(category), m.Taxonomy.Name(category), known.path})
		known.encoded = object[:len(object)-1]
		m.labels[category].Store(known)
	}
	return known
}

// rankedLabels names categories with the paths that the model remembers.
type rankedLabels struct{ *Model }

func (l rankedLabels) Len() int                 { return l.Taxonomy.Len() }
func (l rankedLabels) ID(category int) string   { return l.Taxonomy.ID(category) }
func (l rankedLabels) Name(category int) string { return l.Taxonomy.Name(category) }
func (l rankedLabels) Path(category int) string { return l.label(category).path }

// Encode writes a document from Tracker.Rank as JSON. It avoids reflection, since it runs for every score.
func (m *Model) Encode(doc Document) []byte {
	const besideEntries, besideLabel = 100, 120
	size := besideEntries
	for _, entry := range doc.Top {
		size += len(m.label(entry.Category).encoded) + besideLabel
	}
	text := append(make(jsonText, 0, size), '{')
	if doc.Revision != nil {
		text = append(text.whole(`"revision":`, *doc.Revision), ',')
	}
	text = text.truth(`"exact":`, doc.Exact).truth(`,"settled":`, doc.Settled)
	if doc.PassesLeft != 0 {
		text = text.whole(`,"passes_left":`, int64(doc.PassesLeft))
	}
	text = append(text.truth(`,"scored":`, doc.Scored).whole(`,"open":`, int64(doc.Open)), `,"top":[`...)
	for i, e := range doc.Top {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(text, m.label(e.Category).encoded...)
		text = text.number(`,"mean":`, e.Mean).number(`,"sd":`, e.SD).number(`,"min":`, e.Min).number(`,"max":`, e.Max)
		text = text.number(`,"error":`, e.Error).truth(`,"unexplored":`, e.Unexplored)
		if e.TooClose {
			text = text.truth(`,"too_close":`, true)
		}
		text = append(text, '}')
	}
	return append(text, "]}"...)
}

// jsonText's methods append a member, given what comes before its value.
type jsonText []byte

func (t jsonText) truth(before string, value bool) jsonText {
	return strconv.AppendBool(append(t, before...), value)
}

func (t jsonText) whole(before string, value int64) jsonText {
	return strconv.AppendInt(append(t, before...), value, 10)
}

func (t jsonText) number(before string, value float64) jsonText {
	return strconv.AppendFloat(append(t, before...), value, 'g', -1, 64)
}
