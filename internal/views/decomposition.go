package views

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/taxoweb/taxoweb/engine"
	"github.com/taxoweb/taxoweb/internal/catalog"
)

// However many classes there are, only this many are named, and the others are summed up.
const (
	namedLargest    = 6
	namedRecomputed = 3 // beyond the largest
	maxTiles        = 60
)

// Decomposition is how the scores have cut the unknown categories apart.
type Decomposition struct {
	All, Recomputed Part
	elapsed         time.Duration
	Rows            []Part
	Tiles           []Tile
}

// Part is one class, or several summed up.
type Part struct {
	Top           catalog.Label // of the first class
	Classes, Size int
	Methods       []engine.Method
	Recomputed    bool
}

func (p *Part) add(class engine.Class) {
	p.Classes++
	p.Size += class.Size
	if !slices.Contains(p.Methods, class.Method) {
		p.Methods = append(p.Methods, class.Method)
	}
}

// DecompositionOf summarises the classes, which it reorders, and the update that led to them.
func DecompositionOf(classes []engine.Class, update engine.Update, elapsed time.Duration, label func(category int) catalog.Label) Decomposition {
	d := Decomposition{elapsed: elapsed}
	recomputed := make(map[int]bool, len(update.Recomputed))
	for _, class := range update.Recomputed {
		recomputed[class.First] = true
	}
	slices.SortStableFunc(classes, func(a, b engine.Class) int { return cmp.Compare(b.Size, a.Size) })
	for _, class := range classes {
		d.All.add(class)
		if recomputed[class.First] {
			d.Recomputed.add(class)
		}
	}

	// group gives a part to each of the largest and to a few more recomputed ones, then sums up the rest.
	group := func(largest int) []Part {
		var parts []Part
		freshRest, keptRest := Part{Recomputed: true}, Part{}
		for i, class := range classes {
			fresh, into := recomputed[class.First], &keptRest
			if i < largest || fresh && len(parts) < largest+namedRecomputed {
				parts = append(parts, Part{Recomputed: fresh})
				into = &parts[len(parts)-1]
			} else if fresh {
				into = &freshRest
			}
			if into.add(class); into.Classes == 1 {
				into.Top = label(class.First)
			}
		}
		return slices.DeleteFunc(append(parts, freshRest, keptRest), func(p Part) bool { return p.Classes == 0 })
	}
	d.Rows = group(namedLargest)
	d.Tiles = tilesOf(group(maxTiles), box{Width: 1, Height: 1})
	return d
}

// box is a rectangle, in shares of the picture's width and height.
type box struct{ X, Y, Width, Height float64 }

// Tile is a part and its place in the picture.
type Tile struct {
	Part
	box
}

// tilesOf fills a box with a tile for each part, with areas in proportion to their sizes.
func tilesOf(parts []Part, b box) []Tile {
	const aspect = 3 // of the picture, roughly
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return []Tile{{parts[0], b}}
	}
	total := 0
	for _, p := range parts {
		total += p.Size
	}
	cut, before := 1, parts[0].Size
	for ; cut < len(parts)-1 && 2*before+parts[cut].Size <= total; cut++ {
		before += parts[cut].Size
	}
	first, second, share := b, b, float64(before)/float64(total)
	if b.Width*aspect >= b.Height {
		first.Width *= share
		second.X, second.Width = b.X+first.Width, b.Width-first.Width
	} else {
		first.Height *= share
		second.Y, second.Height = b.Y+first.Height, b.Height-first.Height
	}
	return append(tilesOf(parts[:cut], first), tilesOf(parts[cut:], second)...)
}

// Name names a part by its top category, or counts the classes in it.
func (p Part) Name() string {
	if p.Classes > 1 {
		return Number(p.Classes) + " smaller parts"
	}
	return p.Top.Name + p.beyondTop()
}

// beyondTop says that a part which is no tree may reach far outside the category that names it.
func (p Part) beyondTop() string {
	if slices.Contains(p.Methods, engine.Tree) {
		return ""
	}
	return " and linked categories"
}

// TimeTaken says what the time leaves out, since sampling goes on after the change.
func (d Decomposition) TimeTaken() string {
	if slices.Contains(d.Recomputed.Methods, engine.Sample) || slices.Contains(d.Recomputed.Methods, engine.Unsolved) {
		return durationInWords(d.elapsed) + ", not counting the sampling"
	}
	return durationInWords(d.elapsed)
}

// HasRoomForWords reports whether a name fits on the tile.
func (t Tile) HasRoomForWords() bool { return t.Width >= 0.07 && t.Height >= 0.22 }

func durationInWords(d time.Duration) string {
	if d < 10*time.Microsecond {
		return "under 0.01 ms"
	}
	return strconv.FormatFloat(d.Seconds()*1000, 'f', 2, 64) + " ms"
}
