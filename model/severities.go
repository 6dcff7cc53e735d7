package model

import "slices"

type severityFamily struct {
	name, help string
	start      Severity // the parameters that a new severity of this family has
	params     func(s *Severity, d *describer)
}

var severityFamilies = []severityFamily{
	{"steps", "A cdf that is linear between the points. What is left of 1 is a mass at the last amount.",
		Severity{Amounts: []float64{0, 1000, 5000}, CDF: []float64{0, 0.7, 1}},
		func(s *Severity, d *describer) {
			d.rows(
				list("amounts", &s.Amounts, 0, maxAmount, "A claim amount. The cdf is linear from one to the next.").needed().named("amount"),
				list("cdf", &s.CDF, 0, 1, "The probability that a claim is this amount or less. What the last leaves of 1 is a mass there.").by(0.005).needed())
		}},
	{"discrete", "A claim that takes one of a few amounts.",
		Severity{Amounts: []float64{500, 1500}, Probabilities: []float64{0.5, 0.5}},
		func(s *Severity, d *describer) {
			d.rows(
				list("amounts", &s.Amounts, 0, maxAmount, "An amount that a claim can take.").needed().named("amount"),
				list("probabilities", &s.Probabilities, 0, 1, "The probability of this amount. They sum to 1.").by(0.01).needed().named("probability"))
		}},
	{"exponential", "Exponential: the standard deviation equals the mean.", Severity{Mean: 1000},
		func(s *Severity, d *describer) { d.add(s.mean()) }},
	{"mixexp", "A mixture of exponentials, as rating bureaus use for liability claims.",
		Severity{Means: []float64{500, 5500}, Weights: []float64{0.9, 0.1}},
		func(s *Severity, d *describer) {
			d.rows(
				list("means", &s.Means, minAmount, maxAmount, "The mean of one exponential in the mixture.").needed().named("mean"),
				list("weights", &s.Weights, 0, 1, "The share of claims that come from this exponential. They sum to 1.").by(0.01).needed().named("weight"))
		}},
	{"gamma", "Gamma: mean shape·scale, with a light tail.", Severity{Shape: 2, Scale: 500},
		func(s *Severity, d *describer) {
			d.add(number("shape", &s.Shape, 0.001, 1e6, "The shape: the claim's cv is 1/√shape.").needed(), s.scale())
		}},
	{"weibull", "Weibull: survival e^−(x/scale)^shape.", Severity{Shape: 1, Scale: 1000},
		func(s *Severity, d *describer) {
			d.add(number("shape", &s.Shape, 0.05, 1000, "The shape: below 1, the tail is heavier than the exponential's.").needed(), s.scale())
		}},
	{"lognormal", "Lognormal: the claim's logarithm is normal.", Severity{MeanLog: 6.4, SDLog: 1},
		func(s *Severity, d *describer) {
			d.add(
				number("meanlog", &s.MeanLog, -60, 60, "The mean of the claim's logarithm: the median claim is e^meanlog.").by(0.05).needed(),
				number("sdlog", &s.SDLog, 0.001, 6, "The standard deviation of the claim's logarithm.").by(0.05).needed())
		}},
	{"invgauss", "Inverse Gaussian: variance mean³/shape.", Severity{Mean: 1000, Shape: 1000},
		func(s *Severity, d *describer) {
			d.add(s.mean(), positive("shape", &s.Shape, "The shape, in money: the claim's variance is mean³/shape.").needed())
		}},
	{"pareto", "Pareto: survival (scale/(x + scale))^shape, a power tail from zero.", Severity{Shape: 3, Scale: 2000},
		func(s *Severity, d *describer) { d.add(s.tailIndex(), s.scale()) }},
	{"pareto1", "Single-parameter Pareto: survival (min/x)^shape, for claims above a threshold.", Severity{Shape: 3, Min: 1000},
		func(s *Severity, d *describer) {
			d.add(s.tailIndex(), positive("min", &s.Min, "The least claim.").needed())
		}},
	{"burr", "Burr: survival (1 + (x/scale)^shape2)^−shape1.", Severity{Shape1: 2, Shape2: 2, Scale: 1000},
		func(s *Severity, d *describer) {
			d.add(
				number("shape1", &s.Shape1, 0.01, 1e6, "The outer shape. The tail index is shape1·shape2.").needed(),
				number("shape2", &s.Shape2, 0.05, 1000, "The inner shape: above 1, small claims are rare.").needed(), s.scale())
		}},
	{"exposure", "Huyghues-Beaufond's claim: a Pareto sum insured times a damage ratio.",
		Severity{Shape: 2, Min: 1000, Damage: "uniform", C: 3, Ratios: []float64{0, 0.1, 1}, CDF: []float64{0, 0.7, 0.95}},
		(*Severity).exposureParams},
	{"empirical", "The losses in a file, each equally likely.", Severity{},
		func(s *Severity, d *describer) {
			d.file(text("file", &s.File, "A CSV or xlsx file of losses, relative to the model file.").needed(), &s.Sheet, &s.Decimal)
			d.add(text("column", &s.Column, "The column that holds the losses.").or("automatic"))
		}},
}

func (s *Severity) family() severityFamily {
	return severityFamilies[max(slices.IndexFunc(severityFamilies, func(f severityFamily) bool { return f.name == s.Family }), 0)]
}

// become changes the family, and gives it workable parameters.
func (s *Severity) become(family string) {
	s.Family = family
	*s = s.family().start
	s.Family = family
	for _, list := range []*[]float64{&s.Amounts, &s.CDF, &s.Probabilities, &s.Means, &s.Weights, &s.Ratios} {
		*list = slices.Clone(*list)
	}
}

func (s *Severity) describe(d *describer) {
	f := s.family()
	all := names(severityFamilies, func(f severityFamily) string { return f.name })
	d.add(choice("family", &s.Family, all, f.help).needed().named("severity"))
	f.params(s, d)
	d.add(number("shift", &s.Shift, 0, maxAmount, "Added to every ground-up claim."))
}

func (s *Severity) mean() Param {
	return positive("mean", &s.Mean, "The mean ground-up claim.").needed()
}

func (s *Severity) scale() Param {
	return positive("scale", &s.Scale, "The scale, in money: doubling it doubles every claim.").needed()
}

func (s *Severity) tailIndex() Param {
	return number("shape", &s.Shape, 0.05, 1e6, "The tail index α: the mean is infinite at 1 or less, the variance at 2 or less.").needed()
}

func (s *Severity) exposureParams(d *describer) {
	d.add(
		number("shape", &s.Shape, 0.05, 20, "The Pareto index of the sums insured.").needed(),
		positive("min", &s.Min, "The least sum insured.").needed(),
		optional("cap", &s.Cap, minAmount, maxAmount, "none", "The underwriting limit: larger risks are written for this much."),
		choice("damage", &s.Damage, []string{"uniform", "mbbefd", "table"}, "The distribution of a claim as a share of its sum insured."))
	switch s.Damage {
	case "mbbefd":
		d.add(number("c", &s.C, 0, 10, "The Swiss Re curve: 1.5 to 4 are Y1 to Y4, 5 is Lloyd's, 0 is total loss.").by(0.1).needed())
	case "table":
		d.rows(
			list("ratios", &s.Ratios, 0, 1, "A damage ratio. The cdf is linear from one to the next.").by(0.01).needed().named("ratio"),
			list("cdf", &s.CDF, 0, 1, "The probability of this damage ratio or less. What the last leaves of 1 is a mass there.").by(0.005).needed())
	}
}
