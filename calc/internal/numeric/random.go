package numeric

import (
	"math"
	"math/rand/v2"
)

// InverseGaussian simulates the inverse Gaussian distribution of mean 1 and the
// given shape (Michael, Schucany and Haas, 1976), which gonum lacks.
func InverseGaussian(r *rand.Rand, shape float64) float64 {
	z := r.NormFloat64()
	y := z * z / (2 * shape)
	large := 1 + y + math.Sqrt(y*(2+y))
	if r.Float64()*(1+large) <= large {
		return 1 / large
	}
	return large
}

// Picker draws an index with given probabilities in constant time, by Walker's
// alias method. gonum's Categorical walks a heap, and is tied to one source.
type Picker []struct {
	keep  float64
	alias int
}

// NewPicker prepares to draw from probabilities that sum to 1.
func NewPicker(probabilities []float64) Picker {
	p := make(Picker, len(probabilities))
	var small, large []int
	for i, v := range probabilities {
		p[i].keep, p[i].alias = v*float64(len(p)), i
		if p[i].keep < 1 {
			small = append(small, i)
		} else {
			large = append(large, i)
		}
	}
	for len(small) > 0 && len(large) > 0 {
		s, l := small[len(small)-1], large[len(large)-1]
		small = small[:len(small)-1]
		p[s].alias = l
		if p[l].keep -= 1 - p[s].keep; p[l].keep < 1 {
			small, large = append(small, l), large[:len(large)-1]
		}
	}
	return p
}

// Pick draws an index.
func (p Picker) Pick(r *rand.Rand) int {
	u := r.Float64() * float64(len(p))
	i := int(u)
	if u-float64(i) >= p[i].keep {
		return p[i].alias
	}
	return i
}
