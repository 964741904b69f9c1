package engine

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Problem is a set of constraints on named variables. Only Order is needed.
type Problem struct {
	// Variables, if given, lists them all, and then any other name is a mistake. Their order breaks ties.
	Variables []string `json:"variables,omitempty"`
	// Order holds pairs x, y for x ≤ y.
	Order  [][2]string        `json:"order"`
	Values map[string]float64 `json:"values,omitempty"`
	// Select lists the candidates for the top k. If nil, all are.
	Select []string `json:"select,omitempty"`
	// Range is the least and the greatest value of any variable; by default 0 and 1.
	Range *[2]float64 `json:"range,omitempty"`
}

// Model is a compiled [Problem]. It answers in the problem's own units, in which it also takes Epsilon;
// that defaults to a hundredth of the range. It is for one goroutine at a time.
type Model struct {
	names    []string
	index    map[string]int
	state    *State
	selected *Selection
	scale    scale
}

// Compile checks the problem. Its errors name the variables at fault; one for values that break the order
// wraps a [*Contradiction].
func (p Problem) Compile() (*Model, error) {
	m := &Model{index: map[string]int{}}
	var err error
	if m.scale, err = newScale(p.Range); err != nil {
		return nil, err
	}
	for _, name := range p.Variables {
		if _, repeated := m.index[name]; repeated {
			return nil, fmt.Errorf("variables: %q is listed twice", name)
		}
		if _, err := m.variable(name, true); err != nil {
			return nil, fmt.Errorf("variables: %w", err)
		}
	}
	undeclared := len(p.Variables) == 0
	edges := make([]Edge, len(p.Order))
	for i, pair := range p.Order {
		if edges[i].Lower, err = m.variable(pair[0], undeclared); err == nil {
			edges[i].Upper, err = m.variable(pair[1], undeclared)
		}
		if err != nil {
			return nil, fmt.Errorf("order, pair %d: %w", i+1, err)
		}
	}
	changes, err := m.changes(p.Values, undeclared)
	if err != nil {
		return nil, fmt.Errorf("values: %w", err)
	}
	selected, err := m.selection(p.Select)
	if err != nil {
		return nil, fmt.Errorf("select: %w", err)
	}
	order, err := NewOrder(len(m.names), edges)
	if err != nil {
		return nil, err
	}
	m.scale = m.scale.raisedTo(order.floor(changes))
	for i, c := range changes {
		if changes[i].Value, err = m.scale.admit(c.Value); err != nil {
			return nil, fmt.Errorf("values: %q: %w", m.names[c.Variable], err)
		}
	}
	// Apply would first solve the problem without its values.
	m.state, m.selected = order.NewState(), order.Select(selected)
	if m.state.layout, err = order.lay(order.merge(nil, changes), &layout{}); err != nil {
		return nil, m.named(err)
	}
	return m, nil
}

func (m *Model) variable(name string, mayAdd bool) (int, error) {
	v, known := m.index[name]
	switch {
	case known:
		return v, nil
	case name == "":
		return 0, errors.New("a name is empty")
	case !mayAdd:
		return 0, fmt.Errorf("%q is not one of the variables", name)
	}
	m.index[name] = len(m.names)
	m.names = append(m.names, name)
	return len(m.names) - 1, nil
}

// changes gives the values in the problem's units.
func (m *Model) changes(values map[string]float64, mayAdd bool) ([]Change, error) {
	var changes []Change
	for _, name := range slices.Sorted(maps.Keys(values)) {
		v, err := m.variable(name, mayAdd)
		if err != nil {
			return nil, err
		}
		value := values[name]
		if !(m.scale.min <= value && value <= m.scale.max) {
			return nil, fmt.Errorf("%q: %v is not in the range from %v to %v", name, value, m.scale.min, m.scale.max)
		}
		changes = append(changes, Change{Variable: v, Value: unsignedZero(value)})
	}
	return changes, nil
}

func (m *Model) selection(names []string) (selected []int, err error) {
	if names == nil {
		names = m.names
	}
	selected = make([]int, len(names))
	for i, name := range names {
		if selected[i], err = m.variable(name, false); err != nil {
			return nil, err
		}
	}
	return selected, nil
}

// Names returns the variables' names, by number. The slice must not be changed.
func (m *Model) Names() []string { return m.names }

// Answer answers a query. Variables are numbered as in [Model.Names].
func (m *Model) Answer(ctx context.Context, q Query) (Answer, error) {
	if q.Scheme != Stable {
		forMeans := q.Options
		forMeans.Epsilon /= m.scale.width
		if err := m.state.Refine(ctx, forMeans); err != nil {
			return Answer{}, m.named(err)
		}
	}
	q.Options = m.unitless(q.Options)
	answer, err := m.state.Answer(ctx, m.selected, q)
	if err != nil {
		return Answer{}, m.named(err)
	}
	for i := range answer.Top {
		answer.Top[i].Estimate = m.scale.estimate(answer.Top[i].Estimate)
	}
	for v, e := range answer.Estimates {
		answer.Estimates[v] = m.scale.estimate(e)
	}
	for i, c := range answer.Classes {
		answer.Classes[i].Min, answer.Classes[i].Max = m.scale.value(c.Min), m.scale.value(c.Max)
	}
	if answer.Volume != nil {
		answer.Volume.Log += float64(m.state.dimensions()) * math.Log(m.scale.width)
	}
	return answer, nil
}

// largestPlotted leaves floating point the room to add and multiply the values of a density.
const largestPlotted = 1e300

// Density returns the distribution of a variable.
func (m *Model) Density(ctx context.Context, name string, options Options) (Density, error) {
	v, err := m.variable(name, false)
	if err != nil {
		return Density{}, err
	}
	if max(-m.scale.min, m.scale.max) > largestPlotted {
		return Density{}, fmt.Errorf("the density of %q needs a range within ±%v; use larger units", name, largestPlotted)
	}
	d, err := m.state.Density(ctx, v, m.unitless(options))
	for i, piece := range d.Pieces {
		d.Pieces[i].From, d.Pieces[i].To = m.scale.value(piece.From), m.scale.value(piece.To)
	}
	if slices.ContainsFunc(d.Pieces, Piece.overflows) {
		return Density{}, fmt.Errorf("the density of %q is too great for floating point; use smaller units", name)
	}
	return d, m.named(err)
}

// unitless returns the options for probabilities. An Epsilon meant for a wide range would swamp them, and one
// meant for a narrow range would never be reached, so it is moved towards the default.
func (m *Model) unitless(options Options) Options {
	if epsilon := options.Epsilon; m.scale.width > 1 {
		options.Epsilon = min(epsilon, defaultEpsilon)
	} else {
		options.Epsilon = max(epsilon, min(epsilon/m.scale.width, defaultEpsilon))
	}
	return options
}

// dimensions counts the unknowns, tied ones once.
func (s *State) dimensions() int {
	l, count := s.current(), 0
	for node := range s.order.end[0] {
		if m := l.anchor(node); m.hi > 0 && (m.node != node || !m.known()) {
			count++
		}
	}
	return count
}

// namedError words an error with the variables' names.
type namedError struct {
	message string
	cause   error
}

func (e *namedError) Error() string { return e.message }
func (e *namedError) Unwrap() error { return e.cause }

func (m *Model) named(err error) error {
	if c, ok := errors.AsType[*Contradiction](err); ok {
		c.LowerValue, c.UpperValue = m.scale.value(c.LowerValue), m.scale.value(c.UpperValue)
		path := make([]string, len(c.Path))
		for i, v := range c.Path {
			path[i] = m.names[v]
		}
		const ends = 10
		if len(path) > 2*ends+1 {
			path = slices.Replace(path, ends, len(path)-ends, "…")
		}
		return &namedError{fmt.Sprintf("contradiction: %q is %v and %q is %v, but %s",
			m.names[c.Lower], c.LowerValue, m.names[c.Upper], c.UpperValue, strings.Join(path, " ≤ ")), err}
	}
	if c, ok := errors.AsType[*ClassError](err); ok {
		return &namedError{fmt.Sprintf("the class of %d variables around %q: %v", c.Class.Size, m.names[c.Class.First], c.Err), err}
	}
	return err
}
