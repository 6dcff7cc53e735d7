package exact

import (
	"cmp"
	"math"
	"slices"

	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// spike is an amount at or near which many claims lie: an atom, or a narrow peak of the density.
type spike struct{ amount, mass, variance float64 }

// wave returns the spike's transform at a frequency, less the turn of its amount.
func (s spike) wave(frequency float64) float64 {
	if s.variance == 0 {
		return s.mass
	}
	return s.mass * math.Exp(-s.variance*frequency*frequency/2)
}

// spikesOf returns a claim's heaviest spikes, of those up to end.
func spikesOf(claim *law.Law, end float64) (spikes []spike) {
	const most = 64
	for _, atom := range claim.Atoms.List[:claim.Atoms.Count(end)] {
		spikes = append(spikes, spike{amount: atom.Amount, mass: atom.Mass})
	}
	spikes = append(spikes, narrowPeaks(claim, end)...)
	slices.SortStableFunc(spikes, func(a, b spike) int { return cmp.Compare(b.mass, a.mass) })
	return spikes[:min(len(spikes), most)]
}

// narrowPeaks returns the stretches on which the density times the amount is so high that the claims there are nearly of one size.
func narrowPeaks(claim *law.Law, end float64) (peaks []spike) {
	const summit, foot = 1.5, 0.1 // a gamma density reaches the summit from a shape of 14
	var mass, first, second, highest float64
	finish := func() {
		if highest > summit && mass > 1e-4 {
			peaks = append(peaks, spike{first / mass, mass, max(second/mass-first*first/mass/mass, 0)})
		}
		mass, first, second, highest = 0, 0, 0, 0
	}
	curve := claim.CurveTo(end)
	for i := 0; i < len(curve) && curve[i].Lo < end; i++ {
		p, pieces := &curve[i], min(curve[i].Degree(), 8)
		if pieces == 0 {
			finish()
		}
		for j, width := 0.0, (p.Hi-p.Lo)/float64(pieces); j < float64(pieces); j++ {
			from := p.Lo + j*width
			share, middle := p.At(from)-p.At(from+width), from+width/2
			if height := share / width * middle; height > foot {
				mass, first, second, highest = mass+share, first+share*middle, second+share*middle*middle, max(highest, height)
			} else {
				finish()
			}
		}
	}
	finish()
	return peaks
}

// voice is a part as far as it can make the total ripple.
type voice struct {
	count  count.Count
	spikes []spike
	mass   float64 // of the spikes
	// The count's mean weighs how far the spikes are out of step with each other, and its variance
	// how far they are out of step with zero. Years without a claim are left out of both.
	mean, variance float64
}

func newVoice(n count.Count, spikes []spike) voice {
	v := voice{count: n, spikes: spikes, mean: count.Mean(n)}
	for _, s := range spikes {
		v.mass += s.mass
	}
	some := max(-math.Expm1(count.LogNone(n, 1)), 1e-300)
	v.variance = max(count.Variance(n)-v.mean*v.mean*(1-some)/some, 0)
	if v.mean < 1 || v.mass < 0.99 { // how many claims fall on the spikes is then a matter of chance
		v.variance = max(v.variance, v.mean)
	}
	return v
}

func (v voice) transform(frequency float64) (sum complex128) {
	for _, s := range v.spikes {
		sum += numeric.Scale(numeric.Exp(complex(0, -frequency*s.amount)), s.wave(frequency))
	}
	return sum
}

// misfit is nearly −ln |P|, close to a peak. Unlike that, it still slopes towards the peak from afar, whatever the count.
func (v voice) misfit(transform complex128) float64 {
	size := math.Sqrt(numeric.Norm(transform))
	return v.mean*(v.mass-size) + v.variance*(size-real(transform))
}

// resonances returns the periods of which all the spikes are nearly multiples, as 1.46 is for 1.461, 4.461 and 14.461.
// It gives the best of each octave, since a grid that shows one ripple may still miss a finer.
func resonances(voices []voice) (periods []float64) {
	const points, eachOctave, faintest = 1024, 2, -21.0
	top, claims := 0.0, 0.0
	for _, v := range voices {
		top, claims = max(top, slices.MaxFunc(v.spikes, func(a, b spike) int { return cmp.Compare(a.amount, b.amount) }).amount), claims+v.mean*v.mass
	}
	spacing := math.Pi / 2 / top
	misfits, discords := scanVoices(voices, spacing, points)
	misfit := func(frequency float64) (sum float64) {
		for _, v := range voices {
			sum += v.misfit(v.transform(frequency))
		}
		return sum
	}
	for from := 1; from < points; from *= 2 {
		var peaks []numeric.Node // frequencies, weighted by the log of their strength
		for k := from; k < min(2*from, points-1); k++ {
			if misfits[k] < min(misfits[k-1], misfits[k+1]) && discords[k] < 0.4*claims {
				peak := numeric.Node{X: numeric.Minimum(misfit, float64(k-1)*spacing, float64(k+1)*spacing, 0.01*spacing/math.Sqrt(1+claims))}
				for _, v := range voices {
					log, _ := v.count.LogPGF(v.transform(peak.X) - complex(v.mass, 0))
					peak.Weight += real(log)
				}
				if peak.Weight > faintest {
					peak.Weight = -misfit(peak.X)
					peaks = append(peaks, peak)
				}
			}
		}
		slices.SortStableFunc(peaks, func(a, b numeric.Node) int { return cmp.Compare(math.Round(1e3*b.Weight), math.Round(1e3*a.Weight)) })
		for _, peak := range peaks[:min(len(peaks), eachOctave)] {
			periods = append(periods, 2*math.Pi/peak.X)
		}
	}
	return periods
}

// scanVoices returns the misfit at n equally spaced frequencies, and the part of it that is the spikes' being out of step with each other.
func scanVoices(voices []voice, spacing float64, n int) (misfits, discords []float64) {
	misfits, discords = make([]float64, n), make([]float64, n)
	transform, turns := make([]complex128, n), make([]complex128, n)
	for _, v := range voices {
		clear(transform)
		for _, s := range v.spikes {
			clear(turns)
			numeric.Line{Spacing: spacing}.AddPoint(s.amount, 1, turns)
			for k, turn := range turns {
				transform[k] += numeric.Scale(turn, s.wave(float64(k)*spacing))
			}
		}
		for k, z := range transform {
			misfits[k], discords[k] = misfits[k]+v.misfit(z), discords[k]+v.mean*(v.mass-math.Sqrt(numeric.Norm(z)))
		}
	}
	return misfits, discords
}
