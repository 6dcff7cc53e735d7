package figure

import (
	"math"
	"slices"
)

// Ticks returns about most round values from lo to hi, and labels that tell them apart.
func Ticks(lo, hi float64, log bool, most int) (values []float64, labels []string) {
	most = max(most, 2)
	if log && hi > 8*lo {
		values = decades(lo, hi, most)
	} else if step := RoundStep((hi - lo) / float64(most)); step > 1e-14*math.Abs(hi) {
		for k := math.Ceil(lo/step - 1e-9); k*step <= hi+1e-9*step; k++ {
			values = append(values, k*step+0)
		}
	}
	return values, Labels(values)
}

// Labels writes neighbouring values shortly, with as many digits as they need.
func Labels(values []float64) []string {
	labels := make([]string, len(values))
	for digits := 3; ; digits++ {
		for i, v := range values {
			labels[i] = Short(v, digits)
		}
		rounded := func(v float64) bool { return Short(v, digits) != Short(v, digits+1) }
		if digits > 11 || (digits > 4 || !slices.ContainsFunc(values, rounded)) &&
			len(slices.Compact(slices.Clone(labels))) == len(labels) {
			return labels
		}
	}
}

func decades(lo, hi float64, most int) (values []float64) {
	span := math.Log10(hi) - math.Log10(lo)
	stride, leads := math.Ceil(span/float64(most)), []float64{1}
	if span < 1.5 {
		leads = []float64{1, 2, 5}
	} else if span < 3 && 2*span <= float64(most) {
		leads = []float64{1, 3}
	}
	for power := stride * math.Floor(math.Log10(lo)/stride); power <= math.Log10(hi)+1e-9; power += stride {
		for _, lead := range leads {
			if v := lead * math.Pow(10, power); lo*(1-1e-9) <= v && v <= hi*(1+1e-9) {
				values = append(values, v)
			}
		}
	}
	return values
}

// RoundStep returns the least of 1, 2, 2.5 and 5 times a power of ten that is x or more.
func RoundStep(x float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(x)))
	for _, lead := range []float64{1, 2, 2.5, 5} {
		if lead*decade >= x*(1-1e-9) {
			return lead * decade
		}
	}
	return 10 * decade
}
