package engine

import "math"

// drawsPerSweep are spread evenly over the unknown's room, which removes most of the noise of one draw.
const drawsPerSweep = 16

// density has an Error of at most Epsilon, unless the mass is so narrow that rounding blurs it.
func (s sampler) density(j *job, position int32) (Density, error) {
	epsilon := min(j.Epsilon, 0.05) // any more makes a misleading plot
	grain := epsilon / 16
	reach := 2 * (2 - math.Log(grain))
	e, err := newEnsemble(j, s.system, 9*(2*reach/grain+3)+24/grain)
	if err != nil {
		return Density{}, err
	}
	// Draws that are off by b on average shift the CDF by at most √(2b) times the root of the top density.
	err = e.burn(func(i int) float64 {
		if i != int(position) {
			return math.Inf(1)
		}
		return grain * grain * e.spread[i] / 4
	})
	if err != nil {
		return Density{}, err
	}
	u, centre, spread := s.system.core[position], e.runs[0].x[position], e.spread[position]
	h := histogram{from: max(u.lo, centre-reach*spread), to: min(u.hi, centre+reach*spread)}
	rounding := gibbsRounding*h.to + 0x1p-1060
	bias := 2*math.Sqrt(e.bias[position]/spread) + 4*rounding/spread
	if !(bias < 1) {
		return Density{Pieces: []Piece{{From: u.lo, To: u.hi, Mass: []float64{1}}}, Error: 1}, nil
	}
	h.bins = max(1, int((h.to-h.from)/max(grain*spread, rounding)))
	h.spread = spread / (h.to - h.from) * float64(h.bins)
	for k := range e.runs {
		e.runs[k].counts = make([]uint64, h.bins+2)
	}

	start, end, goal := 0, max(256, e.burnIn/2), burnInShare
	for look := 1; ; look++ {
		if err := e.advance(start, end, goal, func(r *gibbsRun, _ int) { e.count(r, position, h) }); err != nil {
			return Density{}, err
		}
		cdf := e.pooledCDF(end)
		checks := checkpoints(cdf, grain)
		noise, allowed := e.cdfNoise(checks, end, newConfidence(j.Delta/float64(2*len(checks)), look)), 11*grain
		if noise <= allowed {
			d := h.fit(cdf, checks, 4*grain)
			d.Error = min(1, d.Error+noise+bias)
			j.Progress(1)
			return d, nil
		}
		start = end
		if end, goal, err = e.longer(end, noise/allowed); err != nil {
			return Density{}, err
		}
	}
}

// count sweeps a run, and adds draws of one unknown to its histogram.
func (e *ensemble) count(r *gibbsRun, position int32, h histogram) {
	r.random = e.sweep(r.x, r.random, nil)
	site := &e.sites[position]
	lo, hi := e.room(site, r.x)
	from, to, offset := math.Float64frombits(lo), math.Float64frombits(hi), openUniform(&r.random)
	for k := range drawsPerSweep {
		draw := from
		if from < to {
			draw, _ = drawPower(from, to, site.power, (float64(k)+offset)/drawsPerSweep)
		}
		r.counts[h.slot(min(max(draw, from), to))]++
	}
}

// pooledCDF returns the share of all draws below each edge.
func (e *ensemble) pooledCDF(sweeps int) []float64 {
	cdf, below := make([]float64, len(e.runs[0].counts)-1), uint64(0)
	for i := range cdf {
		for k := range e.runs {
			below += e.runs[k].counts[i]
		}
		cdf[i] = float64(below) / (gibbsRuns * drawsPerSweep * float64(sweeps))
	}
	return cdf
}

// checkpoints returns both ends, and edges between them that are one bin or at most grain of the mass apart.
func checkpoints(cdf []float64, grain float64) []int {
	checks := []int{0}
	for i := 1; i < len(cdf); i++ {
		if i == len(cdf)-1 || cdf[i+1]-cdf[checks[len(checks)-1]] > grain {
			checks = append(checks, i)
		}
	}
	return checks
}

// cdfNoise returns the largest statistical error of the pooled CDF at the checkpoints.
func (e *ensemble) cdfNoise(checks []int, sweeps int, c confidence) float64 {
	var below runValues
	worst, next := 0.0, 0
	for _, edge := range checks {
		for k := range e.runs {
			for _, count := range e.runs[k].counts[next : edge+1] {
				below[k] += float64(count) / (drawsPerSweep * float64(sweeps))
			}
		}
		_, deviation := below.describe()
		worst, next = max(worst, c.bound(deviation, 0.5, sweeps)), edge+1
	}
	return worst
}
