package ranking

import (
	"slices"

	"github.com/taxoweb/taxoweb/engine"
)

// Details are the parts of a document that only some questions have.
type Details struct {
	Semantics engine.Semantics `json:"semantics,omitempty"`
	Scheme    engine.Scheme    `json:"scheme,omitempty"`
	// Probability is that of the whole sequence, for u-top.
	Probability *float64 `json:"probability,omitempty"`
	// RankingError bounds the error of every probability and rank.
	RankingError float64      `json:"ranking_error,omitempty"`
	Methods      []MethodUse  `json:"methods,omitempty"`
	Classes      []Class      `json:"classes,omitempty"`
	LogVolume    *float64     `json:"log_volume,omitempty"`
	VolumeError  float64      `json:"log_volume_error,omitempty"`
	Density      [][2]float64 `json:"density,omitzero"`
	// Quantiles are pairs of a probability and a value.
	Quantiles [][2]float64 `json:"quantiles,omitempty"`
	// DensityError bounds the error of the probability under any value.
	DensityError float64 `json:"density_error,omitempty"`
}

// MethodUse says how much one method solved.
type MethodUse struct {
	Method    engine.Method `json:"method"`
	Classes   int           `json:"classes"`
	Variables int           `json:"variables"`
}

// Class is a set of unknowns that influence each other, named after a topmost one.
type Class struct {
	ID     string        `json:"id"`
	Size   int           `json:"size"`
	Method engine.Method `json:"method"`
}

// Labels names the engine's variables. A taxonomy does.
type Labels interface {
	Len() int
	ID(variable int) string
	Name(variable int) string
	Path(variable int) string
}

// DocumentOf writes the engine's answer to a query.
func DocumentOf(answer engine.Answer, q engine.Query, labels Labels) Document {
	doc := Document{Exact: answer.Exact, Settled: answer.Settled, Open: answer.Open, Top: entries(answer.Top, q.Semantics, labels)}
	doc.Semantics, doc.Scheme, doc.RankingError = q.Semantics, q.Scheme, answer.Error
	if q.Semantics == engine.UTop {
		doc.Probability = &answer.Probability
	}
	if answer.Volume != nil {
		doc.LogVolume, doc.VolumeError = &answer.Volume.Log, answer.Volume.Error
	}
	if q.All {
		doc.Estimates = make(map[string]Estimate, len(answer.Estimates))
		for v, estimate := range answer.Estimates {
			doc.Estimates[labels.ID(v)] = estimateOf(estimate)
		}
	}
	if q.Scheme != engine.Stable {
		doc.describe(answer.Classes, labels, q.All)
	}
	return doc
}

func (d *Details) describe(classes []engine.Class, labels Labels, each bool) {
	for _, class := range classes {
		at := slices.IndexFunc(d.Methods, func(use MethodUse) bool { return use.Method == class.Method })
		if at < 0 {
			at, d.Methods = len(d.Methods), append(d.Methods, MethodUse{Method: class.Method})
		}
		d.Methods[at].Classes++
		d.Methods[at].Variables += class.Size
		if each {
			d.Classes = append(d.Classes, Class{labels.ID(class.First), class.Size, class.Method})
		}
	}
}

// SetDensity adds one variable's distribution. That of a known variable has no points.
func (d *Document) SetDensity(density engine.Density) {
	d.Density, d.DensityError, d.Exact = density.Points(), density.Error, d.Exact && density.Error == 0
	for _, probability := range []float64{0.05, 0.25, 0.5, 0.75, 0.95} {
		d.Quantiles = append(d.Quantiles, [2]float64{probability, density.Quantile(probability)})
	}
}

func entries(top []engine.Entry, semantics engine.Semantics, labels Labels) []Entry {
	list := make([]Entry, len(top))
	for i, e := range top {
		v := e.Variable
		list[i] = Entry{Category: v, ID: labels.ID(v), Name: labels.Name(v), Path: labels.Path(v), Estimate: estimateOf(e.Estimate), TooClose: e.TooClose}
		if semantics == engine.Global || semantics == engine.UKRanks {
			list[i].Probability = &top[i].Probability
		}
		if semantics == engine.ExpectedRank {
			list[i].Rank = &top[i].Rank
		}
	}
	return list
}
