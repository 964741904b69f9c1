package engine

import (
	"fmt"
	"math"
)

// scale maps a problem's range onto [0, 1] and back.
type scale struct {
	min, max, width float64
	given           map[float64]float64 // so that exact values come back unrounded
}

func newScale(bounds *[2]float64) (scale, error) {
	s := scale{min: 0, max: 1}
	if bounds != nil {
		s.min, s.max = unsignedZero(bounds[0]), unsignedZero(bounds[1])
	}
	if s.width = s.max - s.min; !(s.width > 0) || math.IsInf(s.min, 0) || math.IsInf(s.max, 0) {
		return s, fmt.Errorf("range: it must go from a finite number to a greater one, not from %v to %v", s.min, s.max)
	}
	if math.IsInf(s.width, 0) {
		return s, fmt.Errorf("range: from %v to %v is too wide for floating point; use larger units", s.min, s.max)
	}
	s.given = map[float64]float64{0: s.min, 1: s.max}
	return s, nil
}

func unsignedZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

// raisedTo starts the scale at a floor that no variable is under. Places in [0, 1] are distances from the start,
// so a start far under zero would cost the values their digits.
func (s scale) raisedTo(floor float64) scale {
	if s.min < 0 && s.min < floor && floor < s.max {
		s.min, s.width, s.given[0] = floor, s.max-floor, floor
	}
	return s
}

// floor returns the least exact value if every variable is at or above one, and else minus infinity.
func (o *Order) floor(values []Change) float64 {
	least, valued := math.Inf(1), make([]bool, len(o.end))
	for _, c := range values {
		least, valued[o.node[c.Variable]] = min(least, c.Value), true
	}
	for node, has := range valued {
		if !has && len(o.children.of(int32(node))) == 0 {
			return math.Inf(-1)
		}
	}
	return least
}

// admit returns the place in [0, 1] of an exact value from the range.
func (s scale) admit(value float64) (float64, error) {
	unit := (value - s.min) / s.width
	if other, taken := s.given[unit]; taken && other != value {
		return 0, fmt.Errorf("%v is too near to %v to be told apart in so wide a range", value, other)
	}
	s.given[unit] = value
	return unit, nil
}

func (s scale) value(unit float64) float64 {
	if value, given := s.given[unit]; given {
		return value
	}
	return s.min + unit*s.width
}

func (s scale) estimate(e Estimate) Estimate {
	return Estimate{Mean: s.value(e.Mean), SD: e.SD * s.width, Min: s.value(e.Min), Max: s.value(e.Max), Error: e.Error * s.width}
}
