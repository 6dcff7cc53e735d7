package count

import (
	"math"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// matchers set a family's other parameters to give a variance, as nearly as they can.
var matchers = map[string]func(c *model.Count, old Count, variance float64){
	"negbin": matchContagion,
	"pig":    matchContagion,
	"genpoisson": func(c *model.Count, _ Count, variance float64) {
		c.Lambda = numeric.Clamp(1-math.Sqrt(c.Mean/variance), 0, 0.999)
	},
	"binomial": func(c *model.Count, _ Count, variance float64) {
		c.Trials = math.Ceil(max(c.Mean/max(1-variance/c.Mean, 0.001)-1e-6, c.Mean))
	},
	"fixed": func(c *model.Count, _ Count, _ float64) { c.Mean = max(math.Round(c.Mean), 1) },
	"renewal": func(c *model.Count, _ Count, variance float64) {
		gap := func(h float64) float64 {
			c.H = h
			return variance - Variance(newRenewal(*c))
		}
		if gap(1) > 0 && gap(0.001) < 0 {
			c.H = numeric.Root(gap, 0.001, 1, 1e-12)
		}
	},
	"table": func(c *model.Count, old Count, _ float64) {
		const longest = 5000
		if _, hi := Support(old, 1e-9); hi < longest {
			c.Probabilities = make([]float64, hi+1)
			for k := range c.Probabilities {
				c.Probabilities[k] = math.Round(PMF(old, k)*1e10) / 1e10
			}
		}
	},
}

func matchContagion(c *model.Count, _ Count, variance float64) {
	if c.Contagion = (variance - c.Mean) / (c.Mean * c.Mean); c.Contagion < 1e-12 {
		c.Contagion = 0
	}
}

// Match gives c the mean of old, and its variance as nearly as c's family can.
func Match(c *model.Count, old Count) { MatchMoments(c, old, Mean(old), Variance(old)) }

// MatchMoments is Match for a given mean and variance; old is needed only by a table.
func MatchMoments(c *model.Count, old Count, mean, variance float64) {
	if c.Mean = mean; matchers[c.Family] != nil && mean > 0 {
		matchers[c.Family](c, old, variance)
	}
}
