package model

import (
	"math"
	"slices"
)

type countFamily struct {
	name, help string
	start      Count // the parameters that a new count of this family has
	params     func(c *Count, d *describer)
}

var countFamilies = []countFamily{
	{"poisson", "Poisson: independent claims, with variance equal to the mean.", Count{},
		func(c *Count, d *describer) { d.add(c.mean()) }},
	{"negbin", "Negative binomial: a Poisson count whose mean is itself uncertain, and gamma.", Count{Contagion: 0.1},
		func(c *Count, d *describer) { d.add(c.mean(), c.contagion()) }},
	{"pig", "Poisson–inverse Gaussian: as negbin, with a longer tail.", Count{Contagion: 0.1},
		func(c *Count, d *describer) { d.add(c.mean(), c.contagion()) }},
	{"genpoisson", "Consul's generalized Poisson: each claim may set off others.", Count{Lambda: 0.2},
		func(c *Count, d *describer) {
			d.add(c.mean(), number("lambda", &c.Lambda, 0, 0.999,
				"The mean number of claims that each claim sets off. The variance is mean/(1 − λ)².").by(0.01).needed())
		}},
	{"renewal", "Berger's renewal count: claims come in clusters, with a waiting time between them.", Count{H: 0.86, Wait: "halfnormal", Shape: 2},
		(*Count).renewalParams},
	{"binomial", "Binomial: a fixed number of policies, each of which claims at most once.", Count{},
		func(c *Count, d *describer) {
			d.add(number("trials", &c.Trials, 1, 1e12, "The number of policies.").whole().needed(), c.mean())
		}},
	{"fixed", "A fixed number of claims.", Count{},
		func(c *Count, d *describer) { d.add(c.mean().whole()) }},
	{"table", "The probabilities of 0, 1, 2, … claims, given one by one.", Count{Probabilities: []float64{0.5, 0.3, 0.2}},
		func(c *Count, d *describer) {
			d.rows(list("probabilities", &c.Probabilities, 0, 1, "The probabilities of 0, 1, 2, … claims. They sum to 1.").by(0.01).needed())
		}},
}

func (c *Count) family() countFamily {
	return countFamilies[max(slices.IndexFunc(countFamilies, func(f countFamily) bool { return f.name == c.Family }), 0)]
}

// become changes the family. It keeps the mean, as far as the family allows.
func (c *Count) become(family string) {
	mean, p0 := c.Mean, c.P0
	c.Family = family
	*c = c.family().start
	c.Family, c.Mean, c.P0, c.Probabilities = family, mean, p0, slices.Clone(c.Probabilities)
	c.Trials = math.Ceil(max(10*mean, 1))
}

func (c *Count) describe(d *describer) {
	f := c.family()
	all := names(countFamilies, func(f countFamily) string { return f.name })
	d.add(choice("family", &c.Family, all, f.help).needed().named("count"))
	f.params(c, d)
	d.add(optional("p0", &c.P0, 0, 1, "none",
		"Sets the probability of no claim, and scales the others to fit. The mean above stays that of the unmodified count.").by(0.01))
}

func (c *Count) mean() Param {
	return number("mean", &c.Mean, 0, maxClaims, "The expected number of ground-up claims in a year.").needed()
}

func (c *Count) contagion() Param {
	return number("contagion", &c.Contagion, 0, 1e4, "Contagion c: the claim count's variance is mean + c·mean². 0 is Poisson.").by(0.01).needed()
}

func (c *Count) renewalParams(d *describer) {
	mean := c.mean()
	mean.Max = 1e7
	d.add(
		mean,
		number("h", &c.H, 0.001, 1, "Berger's h: the chance that a wait is not zero. A cluster has 1/h claims on average.").by(0.01).needed(),
		waitChoice(&c.Wait),
	)
	if c.Wait == "gamma" {
		d.add(waitShape(&c.Shape).needed())
	}
}

func waitChoice(target *string) Param {
	return choice("wait", target, []string{"halfnormal", "exponential", "gamma"}, "The waiting time between clusters. Berger's is half-normal; exponential with h = 1 is Poisson.")
}

func waitShape(target *float64) Param {
	return number("shape", target, 0.01, 1000, "The gamma wait's shape. Above 1, clusters come more regularly than Poisson's.")
}
