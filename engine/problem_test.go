package engine

import (
	"math"
	"strings"
	"testing"
)

func TestMalformedProblemsAreNamed(t *testing.T) {
	xy := [][2]string{{"x", "y"}}
	for want, p := range map[string]Problem{
		`"x" is listed twice`:              {Variables: []string{"x", "x"}},
		`pair 1: "y" is not one of`:        {Variables: []string{"x"}, Order: xy},
		`pair 1: a name is empty`:          {Order: [][2]string{{"x", ""}}},
		`values: "z" is not one of`:        {Variables: []string{"x"}, Values: map[string]float64{"z": 1}},
		`"x": NaN is not in the range`:     {Order: xy, Values: map[string]float64{"x": math.NaN()}},
		`"x": 11 is not in the range`:      {Order: xy, Values: map[string]float64{"x": 11}, Range: &[2]float64{0, 10}},
		`select: "z" is not one of`:        {Order: xy, Select: []string{"z"}},
		`is too wide`:                      {Range: &[2]float64{-1e308, 1e308}},
		`range: it must go`:                {Range: &[2]float64{1, 1}},
		`"x" is 7 and "y" is 3, but x ≤ y`: {Order: xy, Values: map[string]float64{"x": 7, "y": 3}, Range: &[2]float64{-10, 10}},
	} {
		if _, err := p.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestAnswersAreInTheProblemsUnits(t *testing.T) {
	model, err := Problem{
		Variables: []string{"x", "twin", "y", "alone"},
		Order:     [][2]string{{"x", "twin"}, {"twin", "x"}, {"x", "y"}},
		Values:    map[string]float64{"y": 3.7},
		Range:     &[2]float64{-2, 11},
	}.Compile()
	if err != nil {
		t.Fatal(err)
	}
	answer, err := model.Answer(t.Context(), Query{K: 9, All: true, Volume: true})
	if err != nil {
		t.Fatal(err)
	}
	x, y := answer.Estimates[0], answer.Estimates[2]
	if !near(x.Mean, 0.85, 1e-14) || !near(x.SD, 5.7/math.Sqrt(12), 1e-14) || x.Min != -2 || x.Max != 3.7 || x != answer.Estimates[1] {
		t.Errorf("x has %+v, and its twin %+v", x, answer.Estimates[1])
	}
	if y != (Estimate{Mean: 3.7, Min: 3.7, Max: 3.7}) {
		t.Errorf("y has %+v", y)
	}
	if !near(answer.Volume.Log, math.Log(5.7*13), 1e-14) || !answer.Exact || len(answer.Top) != 4 || answer.Top[0].Variable != 3 {
		t.Errorf("the answer is %+v, with the volume %+v", answer, answer.Volume)
	}
}

func TestAnEmptyProblemHasAnEmptyAnswer(t *testing.T) {
	model, err := Problem{}.Compile()
	if err != nil {
		t.Fatal(err)
	}
	for _, semantics := range []Semantics{Expected, UTop, Global, UKRanks, ExpectedRank} {
		if answer, err := model.Answer(t.Context(), Query{K: 5, Semantics: semantics, Volume: true}); err != nil || len(answer.Top) > 0 || answer.Volume.Log != 0 {
			t.Errorf("%s: %+v, %v", semantics, answer, err)
		}
	}
}

func TestADensityBeyondFloatingPointIsRefused(t *testing.T) {
	model, err := Problem{Order: [][2]string{{"x", "y"}}, Values: map[string]float64{"y": 1e-312}}.Compile()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := model.Density(t.Context(), "x", Options{}); err == nil || !strings.Contains(err.Error(), `"x" is too great`) {
		t.Errorf("error %v", err)
	}
	capped := Density{Pieces: []Piece{{To: 1e-312, Mass: []float64{1}}}}
	if points := capped.Points(); len(points) > 200 {
		t.Errorf("a flat density has %d points", len(points))
	}
}

func mustCompile(t *testing.T, p Problem) *Model {
	t.Helper()
	model, err := p.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestADensityOverAHugeRangeIsRefused(t *testing.T) {
	model := mustCompile(t, Problem{Variables: []string{"x"}, Range: &[2]float64{0, 1e308}})
	if _, err := model.Density(t.Context(), "x", Options{}); err == nil || !strings.Contains(err.Error(), "larger units") {
		t.Errorf("error %v", err)
	}
}

func TestAnUnreachedLowerEndCostsNoDigits(t *testing.T) {
	model := mustCompile(t, Problem{
		Order:  [][2]string{{"low", "x"}, {"x", "high"}},
		Values: map[string]float64{"low": math.Copysign(0, -1), "high": 0.003},
		Range:  &[2]float64{-1e18, 1e18},
	})
	answer, err := model.Answer(t.Context(), Query{K: 3, Volume: true})
	if err != nil {
		t.Fatal(err)
	}
	if x := answer.Top[1]; !near(x.Mean, 0.0015, 1e-15) || x.Min != 0 || math.Signbit(x.Min) || !near(answer.Volume.Log, math.Log(0.003), 1e-12) {
		t.Errorf("x has %+v, and the volume is %+v", x, answer.Volume)
	}
}

func TestEpsilonSuitsANarrowRange(t *testing.T) {
	const width = 1e-9
	model := mustCompile(t, Problem{Order: [][2]string{{"x", "y"}, {"x", "z"}}, Range: &[2]float64{0, width}})
	options := Options{Method: Sample, Epsilon: width / 100}
	answer, err := model.Answer(t.Context(), Query{K: 1, Semantics: Global, Options: options})
	if err != nil {
		t.Fatal(err)
	}
	best := answer.Top[0]
	if !near(best.Mean, 0.625*width, best.Error) || best.Error > options.Epsilon || !near(best.Probability, 0.5, answer.Error) || answer.Error > defaultEpsilon {
		t.Errorf("the answer is %+v", answer)
	}
}
